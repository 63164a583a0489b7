namespace Ktd.Functional;

/// <summary>What a pass that learns from some logs gives.</summary>
/// <param name="Solution">The learner's state.</param>
/// <param name="Evidence">What the intervals are made from.</param>
/// <param name="Profile">The profile of the logs.</param>
/// <param name="Sample">Their sample, as the learner would read it.</param>
/// <param name="Warnings">What bears on the intervals.</param>
internal sealed record LearningPass(Solution Solution, IntervalEvidence Evidence, LogProfile Profile, Sample Sample, FitWarning[] Warnings);
