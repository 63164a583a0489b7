using FsCheck;
using FsCheck.Fluent;

namespace Ktd.Functional.Laws;

/// <summary>A named claim about every generated case. Checking it needs no test framework.</summary>
public sealed class Law
{
    // Code that mutates its input can undo each shrink, and would otherwise be shrunk for ever.
    private const int MostShrinks = 300;

    private readonly Func<Action<Violation>, Property> property;

    private Law(string name, Func<Action<Violation>, Property> property)
    {
        Name = name;
        this.property = property;
    }

    /// <summary>What the law claims.</summary>
    public string Name { get; }

    /// <summary>A law of your own.</summary>
    /// <param name="name">What it claims.</param>
    /// <param name="cases">The cases to try, and how to shrink one.</param>
    /// <param name="fault">What is wrong in a case, or null if nothing is. An exception counts as a fault.</param>
    public static Law ForAll<TCase>(string name, Arbitrary<TCase> cases, Func<TCase, string?> fault)
    {
        var trials = Arb.From(
            cases.Generator.Select(value => new Trial<TCase>(value, 0)),
            trial => trial.Shrinks < MostShrinks ? cases.Shrinker(trial.Value).Select(trial.ShrunkTo) : []);
        return new(name, report => Prop.ForAll(trials, trial =>
        {
            var reason = Attempt(fault, trial.Value);
            if (reason is not null)
            {
                report(new(name, reason, trial.Value, trial.Text));
            }

            return (reason is null).Label($"{name}: {reason}");
        }));
    }

    /// <summary>Checks several laws, and reports every one that is broken.</summary>
    /// <exception cref="LawException">At least one is broken.</exception>
    public static void Verify(IEnumerable<Law> laws, int trials = 100, long seed = 0)
    {
        Violation[] violations = [.. laws.Select(law => law.Check(trials, seed)).OfType<Violation>()];
        if (violations.Length > 0)
        {
            throw new LawException(violations);
        }
    }

    /// <summary>Checks this law.</summary>
    /// <exception cref="LawException">It is broken.</exception>
    public void Verify(int trials = 100, long seed = 0) => Verify([this], trials, seed);

    /// <summary>The smallest violation found in this many cases, or null if the law held. The same seed tries the same cases.</summary>
    public Violation? Check(int trials = 100, long seed = 0)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(trials, 1);
        var start = new Rnd((ulong)seed);
        var config = Config.QuickThrowOnFailure.WithQuietOnSuccess(true).WithMaxTest(trials).WithReplay(start.Seed, start.Gamma);

        // FsCheck keeps a shrink only if it fails too, so the last violation is the smallest.
        Violation? last = null;
        try
        {
            property(violation => last = violation).Check(config);
            return null;
        }
        catch (Exception) when (last is not null)
        {
            return last;
        }
    }

    /// <summary>This law for FsCheck's own runners, such as a <c>[Property]</c> test.</summary>
    public Property ToProperty() => property(_ => { });

    /// <inheritdoc/>
    public override string ToString() => Name;

    /// <summary>This law, saying what it was applied to.</summary>
    internal Law About(string subject) =>
        new($"{subject}: {Name}", report => property(violation => report(violation with { Law = $"{subject}: {violation.Law}" })));

    private static string? Attempt<TCase>(Func<TCase, string?> fault, TCase value)
    {
        try
        {
            return fault(value);
        }
        catch (Exception failure) when (failure is not OutOfMemoryException)
        {
            return $"It threw {failure.GetType().Name.Split('`')[0]}: {failure.Message}";
        }
    }

    /// <summary>A case, written down before the code under test can alter it.</summary>
    private sealed class Trial<TCase>(TCase value, int shrinks)
    {
        public TCase Value => value;

        public int Shrinks => shrinks;

        public string Text { get; } = Describe.Value(value);

        public Trial<TCase> ShrunkTo(TCase smaller) => new(smaller, shrinks + 1);

        public override string ToString() => Text;
    }
}
