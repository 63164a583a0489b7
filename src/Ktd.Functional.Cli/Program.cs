using System.CommandLine;

return new RootCommand("Learns what a state is worth from a log of transitions.").Parse(args).Invoke();
