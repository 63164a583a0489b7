using System.CommandLine;

namespace Ktd.Functional.Cli;

/// <summary>The flags that make a <see cref="FitOptions"/>.</summary>
internal sealed class LearningFlags
{
    private const string GammaIsRequired =
        "--gamma is required, since it defines the question: 1 sums rewards to the end of the episode, "
        + "and 0.99 looks about 100 steps ahead.";

    private static readonly string AlgorithmNames = string.Join(", ", Enum.GetValues<Algorithm>().Select(Algorithms.Name));

    private readonly Option<double?> gamma =
        NumberFlag.Real("--gamma", "The discount, from 0 to 1, which defines the question. 1 sums rewards to the end of the episode.");
    private readonly Option<string> algorithm = new("--algorithm")
    {
        HelpName = "name",
        Description = $"{AlgorithmNames}. The default, auto, picks whatever is not given.",
    };

    private readonly Option<string> features = new("--features")
    {
        HelpName = "recipe",
        Description = $"{FeatureSpec.Usages()}.",
    };

    private readonly Option<string> memory = new("--memory")
    {
        HelpName = "none|auto|H[,H]",
        Description = "Adds an episode's age to its state, and running means with these half-lives. Else none, or auto with --every.",
    };

    private readonly Option<double?> priorMean = NumberFlag.Real("--prior-mean", "The value of every state before any data.");
    private readonly Option<double?> priorVariance = NumberFlag.Real("--prior-variance", "v in the prior covariance v·I.");
    private readonly Option<double?> noise = NumberFlag.Real("--noise", "The observation or residual variance.");
    private readonly Option<double?> lambda =
        NumberFlag.Real("--lambda", "The colour of the noise for xktd-*, or the trace decay of lstd, td and sarsa.");
    private readonly Option<double?> eta = NumberFlag.Real("--eta", "η: before each transition P becomes (1+η)·P + q·I.");
    private readonly Option<double?> processNoise = NumberFlag.Real("--process-noise", "q, as in --eta.");
    private readonly Option<double?> alpha =
        NumberFlag.Real("--alpha", "α of the scaled unscented transform; 1 if only --beta or --kappa is given.");
    private readonly Option<double?> beta = NumberFlag.Real("--beta", "β of the transform; 0 if only another of the three is given.");
    private readonly Option<double?> kappa = NumberFlag.Real("--kappa", "κ of the transform; 0 if only another of the three is given.");
    private readonly Option<double?> learningRate = NumberFlag.Real("--learning-rate", "The first step size of a gradient learner.");
    private readonly Option<int?> minCount =
        NumberFlag.Whole<int>("--min-count", "A text value or table state seen fewer times gets no parameter.");
    private readonly Option<long?> seed =
        NumberFlag.Whole<long>("--seed", "Draws the sample of a large log, held-out episodes and a network's weights.");

    public LearningFlags(Command command)
    {
        foreach (var option in All)
        {
            command.Add(option);
        }
    }

    private Option[] All => [gamma, algorithm, features, memory, .. Tuning, .. Sigma, learningRate, minCount, seed];

    private Option[] Tuning => [priorMean, priorVariance, noise, lambda, eta, processNoise];

    private Option<double?>[] Sigma => [alpha, beta, kappa];

    public FitOptions OptionsOf(ParseResult parsed)
    {
        var discount = parsed.GetValue(gamma) ?? throw new UsageException(GammaIsRequired);
        var options = Apply(parsed, new FitOptions { Discount = discount });
        options.ThrowIfInvalid();
        return options;
    }

    /// <summary>A model keeps its settings, so a flag may repeat one but not change it.</summary>
    public void RequireSame(ParseResult parsed, FitOptions kept, string flag)
    {
        kept = kept with { Memory = kept.Memory ?? MemorySpec.None };
        var given = All.Where(option => parsed.GetResult(option) is not null);
        var changed = string.Join(", ", given.Where(option => Apply(parsed, kept, option) != kept).Select(option => option.Name));
        if (changed.Length > 0)
        {
            throw new UsageException($"{flag} keeps the model's settings, but {changed} would change them. `ktd show` lists them.");
        }
    }

    /// <summary>The transform's flags as they were given, which a model's choices do not include.</summary>
    public IEnumerable<string> TransformFlags(ParseResult parsed) =>
        Sigma.Where(option => parsed.GetValue(option) is not null).Select(option => $"{option.Name} {parsed.GetValue(option)}");

    private FitOptions Apply(ParseResult parsed, FitOptions options, Option? only = null)
    {
        T? Given<T>(Option<T> option) => only is null || only == option ? parsed.GetValue(option) : default;
        var named = Given(algorithm) is { } name ? Algorithms.Parse(name) : Algorithm.Auto;
        var spec = Given(features) is { } recipe ? FeatureSpec.Parse(recipe) : FeatureSpec.Auto;
        var past = Given(memory) is { } halfLives ? MemorySpec.Parse(halfLives) : null;
        return options with
        {
            Discount = Given(gamma) ?? options.Discount,
            Algorithm = named == Algorithm.Auto ? options.Algorithm : named,
            Features = spec == FeatureSpec.Auto ? options.Features : spec,
            Memory = past == MemorySpec.Auto ? options.Memory ?? past : past ?? options.Memory,
            PriorMean = Given(priorMean) ?? options.PriorMean,
            PriorVariance = Given(priorVariance) ?? options.PriorVariance,
            NoiseVariance = Given(noise) ?? options.NoiseVariance,
            Lambda = Given(lambda) ?? options.Lambda,
            Eta = Given(eta) ?? options.Eta,
            ProcessNoise = Given(processNoise) ?? options.ProcessNoise,
            LearningRate = Given(learningRate) ?? options.LearningRate,
            MinCount = Given(minCount) ?? options.MinCount,
            Seed = Given(seed) ?? options.Seed,
            Transform = (Given(alpha) ?? Given(beta) ?? Given(kappa)) is null
                ? options.Transform
                : UnscentedTransform.Scaled(parsed.GetValue(alpha) ?? 1, parsed.GetValue(beta) ?? 0, parsed.GetValue(kappa) ?? 0),
        };
    }
}
