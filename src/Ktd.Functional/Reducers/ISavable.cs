namespace Ktd.Functional;

/// <summary>Marks the library's states that <c>Snapshot</c> can save and load.</summary>
public interface ISavable;
