namespace Ktd.Functional;

/// <summary>A value with the filter's own uncertainty about it (§6.1).</summary>
/// <param name="Mean">The expected value under the belief.</param>
/// <param name="Std">Its standard deviation. It scales with the assumed noise, so it ranks states but is no error bar.</param>
public readonly record struct Estimate(double Mean, double Std);
