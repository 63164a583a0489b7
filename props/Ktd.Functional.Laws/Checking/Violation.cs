namespace Ktd.Functional.Laws;

/// <summary>A case that breaks a law, shrunk as far as it would go.</summary>
public sealed record Violation
{
    private readonly string text;

    internal Violation(string law, string reason, object? counterexample, string text)
    {
        Law = law;
        Reason = reason;
        Counterexample = counterexample;
        this.text = text;
    }

    /// <summary>The name of the law.</summary>
    public string Law { get; internal init; }

    /// <summary>What went wrong.</summary>
    public string Reason { get; }

    /// <summary>The case: a log, or a tuple of a log and whatever else the law generates.</summary>
    public object? Counterexample { get; }

    /// <inheritdoc/>
    public override string ToString() => $"Broken law: {Law}\n{Reason}\nCounterexample: {text}";
}

/// <summary>One or more laws are broken. The message shows each counterexample.</summary>
public sealed class LawException : Exception
{
    internal LawException(IReadOnlyList<Violation> violations)
        : base(string.Join("\n\n", violations)) => Violations = violations;

    /// <summary>One violation for each broken law.</summary>
    public IReadOnlyList<Violation> Violations { get; }
}
