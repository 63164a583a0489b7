namespace Ktd.Functional;

/// <summary>How a transition left its episode.</summary>
public enum Ending
{
    /// <summary>The episode goes on from the next state.</summary>
    Continuing,

    /// <summary>The episode is over and nothing follows. The next state is never looked at.</summary>
    Terminated,

    /// <summary>The record stops here, but the process goes on: the next state keeps its value.</summary>
    Truncated,
}

/// <summary>What an <see cref="Ending"/> means for the Bellman equation.</summary>
public static class EndingExtensions
{
    /// <summary>The weight of the next state's value: 0 after termination, and <paramref name="discount"/> otherwise.</summary>
    public static double Discount(this Ending ending, double discount) => ending switch
    {
        Ending.Terminated => 0,
        Ending.Continuing or Ending.Truncated => discount,
        _ => throw Unknown(ending),
    };

    private static KtdException Unknown(Ending ending) =>
        Fail.Input($"The ending {(int)ending} is not Continuing, Terminated or Truncated.");
}
