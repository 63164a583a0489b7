using Ktd.Functional.Cli;

return App.Run(args, Terminal.OfProcess());
