namespace Ktd.Functional;

/// <summary>A state that can be in the middle of an episode, so that any reducer over it knows how to end one.</summary>
internal interface IRemembersEpisode<out TState>
{
    /// <summary>This state without its memory of the episode.</summary>
    TState WithoutEpisode();
}
