using System.Globalization;
using System.IO.Compression;

namespace Ktd.Functional.Benchmarks;

/// <summary>
/// The ICU-Sepsis problem of Choudhary, Gupta and Thomas, to sample logs from and to solve exactly. Its folder holds dynamics.csv.gz
/// (state, actions, next_state, probability) and policy-NAME.csv (state, action, probability). The start probabilities are the third column
/// of icu-sepsis-values.csv, in that folder or beside it.
/// </summary>
internal sealed class IcuSepsis
{
    private const string Survived = "survived";

    private readonly string folder;
    private readonly Dictionary<(string State, string Action), List<(string Next, double Chance)>> dynamics = [];
    private readonly (string State, double Chance)[] starts;
    private readonly Dictionary<string, Observation> living;

    public IcuSepsis(string folder)
    {
        this.folder = folder;
        using var file = File.OpenRead(Path.Combine(folder, "dynamics.csv.gz"));
        using var reader = new StreamReader(new GZipStream(file, CompressionMode.Decompress));
        foreach (var row in Rows(reader.ReadToEnd()))
        {
            foreach (var action in row[1].Split(' '))
            {
                dynamics.TryAdd((row[0], action), []);
                dynamics[(row[0], action)].Add((row[2], Number(row[3])));
            }
        }

        string[] places = [folder, Path.Combine(folder, "..")];
        var values = places.Select(place => Path.Combine(place, "icu-sepsis-values.csv")).First(File.Exists);
        starts = [.. Rows(File.ReadAllText(values)).Select(row => (row[0], Number(row[2])))];
        living = starts.ToDictionary(start => start.State, start => Observation.Of(start.State));
    }

    public TargetPolicy<Observation, string> Policy(string name) =>
        TargetPolicy.Table(
            Rows(File.ReadAllText(Path.Combine(folder, $"policy-{name}.csv"))).Select(row => (living[row[0]], row[1], Number(row[2]))));

    /// <summary>The chance of survival under a policy, by value iteration until nothing moves.</summary>
    public double StartValue(TargetPolicy<Observation, string> policy)
    {
        string[] states = [.. living.Keys, Survived, "died"];
        var numbers = states.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        var moves = living.Keys.Select(state => Merged(Moves(state))).ToArray();
        double[] values = [.. states.Select(state => state == Survived ? 1.0 : 0)];
        for (var change = 1.0; change > 1e-10;)
        {
            change = 0;
            for (var state = 0; state < moves.Length; state++)
            {
                var value = moves[state].Sum(move => move.Chance * values[move.Next]);
                change = Math.Max(change, value - values[state]);
                values[state] = value;
            }
        }

        return starts.Sum(start => start.Chance * values[numbers[start.State]]);

        (int Next, double Chance)[] Merged(IEnumerable<(string Next, double Chance)> all) =>
            [.. all.GroupBy(move => move.Next).Select(same => (numbers[same.Key], same.Sum(move => move.Chance)))];

        IEnumerable<(string, double)> Moves(string state) =>
            from choice in policy.Probabilities(living[state])
            from move in dynamics[(state, choice.Action)]
            select (move.Next, choice.Probability * move.Chance);
    }

    /// <summary>Episodes under a policy, with the probability of each action that it took.</summary>
    public (TransitionLog Log, double[] Propensities) Sample(TargetPolicy<Observation, string> behaviour, int episodes, Random random)
    {
        var steps = new List<Transition<Observation, string>>();
        var propensities = new List<double>();
        for (var episode = 0; episode < episodes; episode++)
        {
            for (var state = random.Pick(starts).Item; living.ContainsKey(state);)
            {
                var (action, propensity) = random.Pick(behaviour.Probabilities(living[state]));
                var next = random.Pick(dynamics[(state, action)]).Item;
                var ending = living.ContainsKey(next) ? Ending.Continuing : Ending.Terminated;
                steps.Add(new(living[state], action, next == Survived ? 1 : 0, living.GetValueOrDefault(next, living[state]), ending));
                propensities.Add(propensity);
                state = next;
            }
        }

        return (TransitionLog.Of([new("state", ColumnKind.Text)], steps), [.. propensities]);
    }

    private static IEnumerable<string[]> Rows(string text) =>
        text.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries).Skip(1).Select(line => line.Split(','));

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
