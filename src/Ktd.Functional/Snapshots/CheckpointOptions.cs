using System.Text.Json;

namespace Ktd.Functional;

/// <summary>What a <see cref="Checkpointer{TState}"/> cannot find out from its reducer.</summary>
public sealed record CheckpointOptions
{
    /// <summary>A name for this version of your own functions, which cannot be inspected. A checkpoint with another is refused.</summary>
    public string? Label { get; init; }

    /// <summary>A few observations. A checkpoint is refused if the model, your own functions included, treated one differently.</summary>
    public IReadOnlyList<object?> Probes { get; init; } = [];

    /// <summary>
    /// How keys and states of your own types are written. By default it is by reflection, with fields. A trimmed or Native AOT
    /// program passes the options of its <c>JsonSerializerContext</c>; strings, numbers, dates and GUIDs need none.
    /// </summary>
    public JsonSerializerOptions? Json { get; init; }
}
