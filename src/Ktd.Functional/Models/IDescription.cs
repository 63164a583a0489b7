namespace Ktd.Functional;

/// <summary>
/// Collects what makes a learner the one that it is, so that a checkpoint can refuse any other. The names, the values and
/// their order are saved, so changing one makes earlier checkpoints unreadable.
/// </summary>
internal interface IDescription
{
    /// <summary>A setting that is short enough to record as text.</summary>
    void Add(string name, object? value);

    /// <summary>Numbers of any length, of which a fingerprint is recorded.</summary>
    void AddNumbers(string name, IEnumerable<double> numbers);

    /// <summary>Values of the user's own type, of which a fingerprint is recorded.</summary>
    void AddItems<TItem>(string name, IEnumerable<TItem> items);

    /// <summary>What a function of the user's makes of each sample observation that the user gave.</summary>
    void AddProbes<TObservation>(Func<TObservation, IEnumerable<double>> respond);
}
