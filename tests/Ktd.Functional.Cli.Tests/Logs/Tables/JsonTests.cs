namespace Ktd.Functional.Cli.Tests;

public sealed class JsonTests
{
    private const string Batch = """
        {"type": "SampleBatch", "obs": [[1, 2], [3, 4]], "new_obs": [[3, 4], [5, 6]], "rewards": [7, 8], "dones": [false, true]}
        """;

    private const string Steps = "1/2>7>3/4 3/4>8>!";

    [Theory]
    [InlineData("", "")]
    [InlineData("\"type\": \"SampleBatch\", ", "")]
    [InlineData("\"obs\"", "\"infos\": [{\"a\": NaN}, {\"b\": \"\\ud83d\"}], \"obs\"")]
    [InlineData("\"obs\"", "\"seq_lens\": [2], \"state_in_0\": [[0, 0]], \"eps_id\": 4, \"obs\"")]
    [InlineData("[[1, 2], [3, 4]], \"new_obs\": [[3, 4], [5, 6]]", """{"a": [1, 3], "b": [2, 4]}, "new_obs": {"a": [3, 5], "b": [4, 6]}""")]
    public void A_batch_is_its_steps(string part, string replacement) =>
        Assert.Equal(Steps, Reading.Plain.Of(part == "" ? Batch : Batch.Replace(part, replacement)));

    [Fact]
    public void A_batch_of_several_agents_is_read_if_they_have_one_policy()
    {
        Assert.Equal(Steps, Reading.Plain.Of($$$"""{"type": "MultiAgentBatch", "count": 2, "policy_batches": {"a": {{{Batch}}}}}"""));
        Reading.Plain.Refuses($$$"""{"policy_batches": {"a": {{{Batch}}}, "b": {{{Batch}}}}}""", "line 1", "one policy");
    }

    [Fact]
    public void Lists_of_different_lengths_are_a_bad_row() =>
        Reading.Plain.Refuses($"{Batch}\n{Batch.Replace("[false, true]", "[true]")}", "line 2", "2 rewards, but 'dones' has 1");

    [Fact]
    public void Compressed_observations_are_unpacked()
    {
        var fiveBatches = File.ReadAllBytes(Tables.Fixture("packed-batches.jsonl"));
        Assert.Equal(string.Join(' ', Enumerable.Repeat(Steps, 5)), Reading.Plain.Of(fiveBatches));
    }

    [Fact]
    public void Any_other_pickle_is_refused()
    {
        var lines = File.ReadAllLines(Tables.Fixture("packed-otherwise.jsonl"));
        Assert.Equal(Steps, Reading.Plain.Of(lines[0]));
        Assert.All(
            lines.Skip(1).Append(lines[0].Remove(80, 40)),
            line => Reading.Plain.Refuses($"{lines[0]}\n{line}", "line 2", "'obs' is compressed", "output_compress_columns"));
    }

    [Fact]
    public void Braces_and_quotes_in_text_do_not_end_an_arrays_object() =>
        Assert.Equal("}\">1>\\ \\>2>!", Reading.Plain.Of("""[{"state":"}\"","reward":1},{"state":"\\","reward":2,"done":1}]"""));

    [Fact]
    public void Half_of_a_surrogate_pair_is_harmless_and_keeps_names_apart()
    {
        const string Log = """
            {"state": "a\ud83d", "reward": 1, "note": "cut \ud83d", "\udc00": ["\ud83d"]}
            {"state": "a\ud83e", "reward": 2, "done": true}
            """;
        Assert.Equal(@"a\ud83d>1>a\ud83e a\ud83e>2>!", Reading.Plain.Of(Log));
    }
}
