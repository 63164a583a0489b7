namespace Ktd.Functional;

/// <summary>Changes what reaches an inner workspace, and leaves its state as it is.</summary>
internal abstract class InputWorkspace<TState, TSource, TInput>(Workspace<TState, TInput> inner) : Workspace<TState, TSource>
{
    protected Workspace<TState, TInput> Inner => inner;

    public override void Commit() => inner.Commit();

    public override TState Freeze() => inner.Freeze();

    public override TState Peek() => inner.Peek();

    public override TState Close() => inner.Close();
}

internal sealed class AdaptWorkspace<TState, TSource, TInput>(Workspace<TState, TInput> inner, Func<TSource, TInput> convert)
    : InputWorkspace<TState, TSource, TInput>(inner)
{
    public override void Prepare(in TSource input) => Inner.Prepare(convert(input));
}

internal sealed class WhereWorkspace<TState, TInput>(Workspace<TState, TInput> inner, Func<TInput, bool> keep)
    : InputWorkspace<TState, TInput, TInput>(inner)
{
    private bool kept;

    public override void Prepare(in TInput input)
    {
        kept = keep(input);
        if (kept)
        {
            Inner.Prepare(input);
        }
    }

    public override void Commit()
    {
        if (kept)
        {
            Inner.Commit();
        }
    }
}

internal sealed class ConvertWorkspace<TOuter, TState, TInput>(Workspace<TState, TInput> inner, Func<TState, TOuter> wrap) : Workspace<TOuter, TInput>
{
    public override void Prepare(in TInput input) => inner.Prepare(input);

    public override void Commit() => inner.Commit();

    public override TOuter Freeze() => wrap(inner.Freeze());

    public override TOuter Close() => wrap(inner.Close());
}

internal sealed class ZipWorkspace<TFirst, TSecond, TInput>(Workspace<TFirst, TInput> first, Workspace<TSecond, TInput> second)
    : Workspace<(TFirst, TSecond), TInput>
{
    public override void Prepare(in TInput input)
    {
        first.Prepare(input);
        second.Prepare(input);
    }

    public override void Commit()
    {
        first.Commit();
        second.Commit();
    }

    public override (TFirst, TSecond) Freeze() => (first.Freeze(), second.Freeze());

    public override (TFirst, TSecond) Close() => (first.Close(), second.Close());
}

internal sealed class TolerantWorkspace<TState, TInput>(Reducer<TState, TInput> reducer, Tolerant<TState> start) : Workspace<Tolerant<TState>, TInput>
{
    private Workspace<TState, TInput> inner = reducer.Open(start.State);
    private long skipped = start.Skipped;
    private string? firstError = start.FirstError;
    private string? error;

    public override void Prepare(in TInput input)
    {
        try
        {
            error = null;
            inner.Prepare(input);
        }
        catch (KtdException failure)
        {
            error = failure.Message;
        }
    }

    public override void Commit()
    {
        if (error is null)
        {
            inner.Commit();
            return;
        }

        inner = reducer.Open(reducer.EndEpisode(inner.Close()));
        firstError ??= error;
        skipped++;
    }

    public override Tolerant<TState> Freeze() => new(inner.Freeze(), skipped, firstError);

    public override Tolerant<TState> Close() => new(inner.Close(), skipped, firstError);
}
