namespace Ktd.Functional;

/// <summary>
/// What estimating the next states of last rows adds to the variance of LSTD's equations. The luck of a donor's move enters its own
/// equation, and again that of every last row that borrows from it.
/// </summary>
internal sealed class DonorInfluence
{
    private readonly Sample sample;
    private readonly List<Loan> loans = [];
    private readonly Dictionary<Move, List<(Loan Loan, double Luck)>> byMove = [];

    /// <param name="features">The estimator's features.</param>
    /// <param name="parameters">Its θ.</param>
    /// <param name="level">The value that θ = 0 stands for.</param>
    /// <param name="sample">The transitions, with their last rows completed.</param>
    /// <param name="weights">What each counts for.</param>
    /// <param name="lambda">The estimator's λ.</param>
    public DonorInfluence(
        Features<(Observation, string)> features, double[] parameters, double level, Sample sample, double[] weights, double lambda)
    {
        this.sample = sample;
        if (sample.Successors is not { IsEmpty: false } successors)
        {
            return;
        }

        var buffer = new FeatureBuffer<(Observation, string)>(features);
        var present = Donor.Pool(Donor.In(sample.Steps, successors.WithActions)).ToDictionary(donor => donor.Move, donor => donor.Weight);
        var lastRows = sample.Episodes.Where(episode => sample.Steps[episode.End - 1].NextStateIsUnknown);
        foreach (var borrowers in lastRows.GroupBy(episode => successors.DonorsOf(sample.Steps[episode.End - 1])))
        {
            var state = sample.Steps[borrowers.First().End - 1].State;
            double Outcome(Donor donor) =>
                (donor.Move.Discount ?? sample.Discount)
                * (level + buffer.Load((successors.NextOf(state, donor.Move), donor.Move.NextAction)).Dot(parameters));

            var trace = new double[features.ParameterCount];
            foreach (var episode in borrowers)
            {
                AddTrace(trace, episode, buffer, weights, lambda);
            }

            var borrowed = borrowers.Sum(episode => sample.Copies[episode.End - 1]);
            Lend(borrowers.Key, Array.ConvertAll(borrowers.Key, Outcome), trace, borrowed, present);
        }
    }

    /// <summary>How many times as many last rows the whole log has. They all borrow from the same donors, whose luck stays.</summary>
    public double Growth { get; init; } = 1;

    /// <summary>Adds to a group's score what one of its transitions does to the last rows that borrow from it.</summary>
    public void AddTo(SumRow score, int t)
    {
        var own = sample.Successors is { } successors ? Move.Of(sample.Steps[t], successors.WithActions) : null;
        if (own is { } move && byMove.TryGetValue(move, out var lent))
        {
            foreach (var (loan, luck) in lent)
            {
                score.Add(loan.Trace, Math.Sqrt(sample.Copies[t]) * luck / loan.Weight);
            }
        }
    }

    /// <summary>Adds the variance that no group shows: that of donors outside the sample, and what centring a few of them hides.</summary>
    public void AddUnseen(OuterProducts products, SumRow scratch)
    {
        var freedom = loans.Sum(loan => loan.Freedom);
        var pooled = freedom > 0 ? loans.Sum(loan => loan.Squares) / freedom : 0;
        foreach (var loan in loans)
        {
            var variance = (loan.Squares + pooled) / (loan.Freedom + 1);
            scratch.Add(loan.Trace, 1);
            products.AddSquare(scratch, variance * (loan.UnseenShare + ((Growth - 1) / loan.Weight)));
            scratch.Clear();
        }
    }

    /// <summary>The eligibility trace at an episode's last row.</summary>
    private void AddTrace(double[] trace, Rows episode, FeatureBuffer<(Observation, string)> buffer, double[] weights, double lambda)
    {
        var decay = 1.0;
        for (var t = episode.End - 1; t >= episode.Start && decay > 1e-9; t--)
        {
            buffer.Load((sample.Steps[t].State, sample.Steps[t].Action)).AddTo(trace, decay * weights[t]);
            decay *= t > episode.Start ? sample.Discounts[t - 1] * lambda : 0;
        }
    }

    private void Lend(Donor[] donors, double[] outcomes, double[] trace, double borrowed, Dictionary<Move, double> present)
    {
        var weight = donors.Sum(donor => donor.Weight);
        var mean = donors.Zip(outcomes, (donor, outcome) => donor.Weight * outcome).Sum() / weight;
        var squares = donors.Zip(outcomes, (donor, outcome) => donor.Weight * Math.Pow(outcome - mean, 2)).Sum();
        var freedom = Math.Max(weight - 1, 0);

        // The variance of the donors' mean, in units of one donor's. Where earlier fits rest on the same donors, the errors add up.
        var shown = donors.Sum(donor => present.GetValueOrDefault(donor.Move)) * freedom / Math.Pow(weight, 3);
        var shared = 2 * donors.Sum(donor => donor.Uses) / (borrowed * weight);
        int[] indices = [.. Enumerable.Range(0, trace.Length).Where(j => trace[j] != 0)];
        var loan = new Loan(indices, Array.ConvertAll(indices, j => trace[j]), weight, squares, Math.Max((1 / weight) - shown, 0) + shared);
        loans.Add(loan);
        foreach (var (donor, outcome) in donors.Zip(outcomes))
        {
            byMove.TryAdd(donor.Move, []);
            byMove[donor.Move].Add((loan, outcome - mean));
        }
    }

    /// <summary>Some donors, and the last rows that borrow from them.</summary>
    /// <param name="Indices">Where the sum of those rows' traces is not zero.</param>
    /// <param name="Values">That sum there.</param>
    /// <param name="Weight">The donors' total weight.</param>
    /// <param name="Squares">The sum of the squared deviations of their outcomes.</param>
    /// <param name="UnseenShare">The variance of their mean that no group shows, over that of one outcome.</param>
    private sealed record Loan(int[] Indices, double[] Values, double Weight, double Squares, double UnseenShare)
    {
        public FeatureVector Trace => new(Values, Indices);

        public double Freedom => Math.Max(Weight - 1, 0);
    }
}
