namespace Ktd.Functional;

/// <summary>One setting of a fit, and why it has its value.</summary>
/// <param name="Setting">Its flag on the command line, without the dashes.</param>
/// <param name="Value">Its value, exactly as that flag takes it.</param>
/// <param name="Reason">Why, as a phrase.</param>
public readonly record struct Choice(string Setting, string Value, string Reason);
