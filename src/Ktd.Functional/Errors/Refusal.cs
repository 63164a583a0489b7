namespace Ktd.Functional;

/// <summary>Why a fit or a merge was refused, for a shell that adds advice in its own terms.</summary>
internal abstract record Refusal
{
    /// <summary>The failure that carries this cause.</summary>
    public KtdException With(ErrorKind kind, string message) => new(kind, message) { Refusal = this };

    /// <summary>The logs hold no transition.</summary>
    public sealed record NoTransitions : Refusal;

    /// <summary>γ is 1, and no episode is seen to end.</summary>
    public sealed record NothingTerminates : Refusal;

    /// <summary>Another minimum count would make the features fit.</summary>
    public sealed record MinCount : Refusal;

    /// <summary>The model at this index cannot join a merge. Without an index, they cannot all.</summary>
    /// <param name="Index">Its place among the models, from 0.</param>
    /// <param name="RefitHelps">Whether fitting each shard like one model would let it.</param>
    public sealed record Unmergeable(int? Index, bool RefitHelps) : Refusal;
}
