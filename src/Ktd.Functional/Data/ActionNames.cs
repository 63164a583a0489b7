namespace Ktd.Functional;

/// <summary>The one spelling of each action that a pass has met, so that none is parsed twice.</summary>
internal sealed class ActionNames
{
    /// <summary>The action in a log that has none.</summary>
    public const string None = "";

    private const int MostKept = 10_000;

    private readonly Dictionary<string, string> known = [];

    public string Of(string? action)
    {
        if (action is not null && known.TryGetValue(action, out var name))
        {
            return name;
        }

        name = Schema.ActionName(action);
        if (action is not null && known.Count < MostKept)
        {
            known[action] = name;
        }

        return name;
    }
}
