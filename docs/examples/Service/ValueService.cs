using System.Text.Json.Serialization;
using Ktd.Functional;
using Ktd.Functional.Orleans;

namespace Examples.Service;

/// <summary>Shops post their customers' months, and ask what a plan is worth.</summary>
public static class ValueService
{
    private const int MaxRequestBytes = 1_000_000;

    public static WebApplication Create(string[] arguments)
    {
        var builder = WebApplication.CreateSlimBuilder(arguments);
        builder.WebHost.UseUrls(builder.Configuration["urls"] ?? "http://127.0.0.1:5080");
        builder.WebHost.ConfigureKestrel(server => server.Limits.MaxRequestBodySize = MaxRequestBytes);
        builder.Logging.AddFilter("Microsoft.AspNetCore", LogLevel.Warning).AddFilter("Orleans", LogLevel.Warning);
        builder.UseOrleans(silo => silo.UseClusterFrom(builder.Configuration).AddReducer(Shops.Hosted));

        // A misspelt or missing field is an error, and never a silent zero.
        builder.Services.Configure<RouteHandlerOptions>(routes => routes.ThrowOnBadRequest = true);
        builder.Services.ConfigureHttpJsonOptions(json =>
        {
            json.SerializerOptions.RespectRequiredConstructorParameters = true;
            json.SerializerOptions.RespectNullableAnnotations = true;
            json.SerializerOptions.UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow;
        });

        var app = builder.Build();
        app.Use(ReportFailures);
        app.MapPost("/shops/{shop}/months", AddMonths);
        app.MapGet("/shops/{shop}/values/{plan}", GetValue);
        app.MapGet("/shops/{shop}/checkpoint", GetCheckpoint);
        return app;
    }

    private static Task<Receipt> AddMonths(IGrainFactory grains, string shop, string sender, long batch, Month[] months) =>
        grains.GetReducer(Shops.Hosted, shop).AddAsync(new(sender, batch), months);

    private static async Task<IResult> GetValue(IGrainFactory grains, string shop, string plan)
    {
        var stored = await grains.GetReducer(Shops.Hosted, shop).ReadAsync();
        return stored.Inputs > 0
            ? Results.Ok(new { Value = Shops.Hosted.Reducer.ValueOf(stored.State, plan), Months = stored.Inputs })
            : Results.Problem("This shop has posted no months yet.", statusCode: StatusCodes.Status404NotFound);
    }

    private static async Task<IResult> GetCheckpoint(IGrainFactory grains, string shop)
    {
        var stored = await grains.GetReducer(Shops.Hosted, shop).ReadAsync();
        return Results.Bytes(Shops.Hosted.Reducer.Checkpointer().Save(stored.State));
    }

    /// <summary>A status under 500 says that the request is at fault. After any other failure, the sender retries.</summary>
    private static async Task ReportFailures(HttpContext context, RequestDelegate next)
    {
        try
        {
            await next(context);
        }
        catch (BadHttpRequestException failure)
        {
            await Results.Problem(failure.GetBaseException().Message, statusCode: failure.StatusCode).ExecuteAsync(context);
        }
        catch (KtdException failure) when (failure.Kind != ErrorKind.InvalidSnapshot)
        {
            Dictionary<string, object?> place = new() { ["index"] = (failure as BatchRefusedException)?.Index };
            var problem = Results.Problem(failure.Message, statusCode: StatusCodes.Status422UnprocessableEntity, extensions: place);
            await problem.ExecuteAsync(context);
        }
    }
}
