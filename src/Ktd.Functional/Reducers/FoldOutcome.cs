namespace Ktd.Functional;

/// <summary>How far an asynchronous fold got. To go on, resume from the state and skip that many inputs.</summary>
/// <param name="State">The state after every input that it took.</param>
/// <param name="Count">How many inputs it took. A bad one is not counted.</param>
/// <param name="Failure">
/// What stopped it: an <see cref="OperationCanceledException"/>, a <see cref="FoldException"/> or the source's own exception.
/// Null if the inputs came to their end.
/// </param>
public readonly record struct FoldOutcome<TState>(TState State, long Count, Exception? Failure);
