#!/usr/bin/env bash
# Packs this checkout, or a clone of the git URL given, and runs the main job from the packages in a folder outside it:
# the README's first use as a new C# project and as an F# script, LanguageExt's alias, the laws, a silo, and the installed tool.
set -euo pipefail

checkout=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

if (($# > 0)); then
    git clone --quiet "$1" "$scratch/clone"
    checkout=$scratch/clone
fi

dotnet pack "$checkout" --output "$scratch/packages" --verbosity quiet

# An empty cache, so that an older build of the same version cannot stand in for this one.
export NUGET_PACKAGES=$scratch/cache

# The first block of a language in the README.
first_use() { awk -v fence="\`\`\`$1" '$0 == fence { inside = 1; next } inside && /^```/ { exit } inside' "$checkout/README.md"; }

expect() {
    local output
    output=$("${@:2}")
    grep -F -- "$1" <<<"$output" || { echo "'${*:2}' did not print '$1', but: $output" >&2; exit 1; }
}

for name in Ktd.Functional{,.FSharp,.Environments,.Laws,.Orleans,.Cli.any}; do
    ls "$scratch/packages/$name".[0-9]*.{nupkg,snupkg} >/dev/null
done

mkdir "$scratch/app"
cd "$scratch/app"
dotnet new console >/dev/null
dotnet new nugetconfig >/dev/null
dotnet nuget add source "$scratch/packages" --name ktd --configfile nuget.config >/dev/null
dotnet add package Ktd.Functional >/dev/null
first_use csharp >Program.cs
expect "A trial is worth 30" dotnet run

if grep -nE '\]\([^h]' "$NUGET_PACKAGES"/ktd.functional/*/README.md; then
    echo "The packed readme has a relative link." >&2
    exit 1
fi

first_use fsharp >first.fsx
expect "A trial is worth 30" dotnet fsi first.fsx

# LanguageExt's global extension methods take over some of LINQ, unless the project gives the package an alias.
cat >Program.cs <<'CODE'
using Ktd.Functional;

int[] numbers = [1, 2];
string?[] names = ["a"];
var sum = Reducer.Create(0, (int total, int number) => total + number);
var products = numbers.Zip(numbers).Sum(pair => pair.First * pair.Second);
Console.WriteLine($"{products} {names.Append(null).Count()} {sum.TryFold(numbers).Match(total => total, _ => -1)}");
CODE
expect "error CS1061" bash -c '! dotnet build'
alias_line=$(grep -o -m 1 '<PackageReference Include="LanguageExt.Core"[^>]*>' "$checkout/README.md")
project=$(<app.csproj)
echo "${project/'</Project>'/"<ItemGroup>$alias_line</ItemGroup></Project>"}" >app.csproj
expect "5 2 3" dotnet run

dotnet add package Ktd.Functional.Laws >/dev/null
cp "$checkout/docs/examples/CSharp/CheckAModel.cs" .
echo 'Examples.CheckAModel.Run();' >Program.cs
expect "laws hold" dotnet run

orleans=$(awk '$2 == "Microsoft.Orleans.Server" { print $3 }' "$checkout/paket.dependencies")
dotnet add package Ktd.Functional.Orleans >/dev/null
dotnet add package Microsoft.Orleans.Server --version "$orleans" >/dev/null
cat >Program.cs <<'CODE'
using Ktd.Functional;
using Ktd.Functional.Orleans;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

var learner = Learner.XktdV(Features.Tabular(["paid"]), new() { Discount = 1, PriorVariance = 1e4 });
var hosted = HostedReducer.Create("values", learner);
using var host = new HostBuilder()
    .UseOrleans(silo => silo.UseLocalhostClustering(17310, gatewayPort: 0).AddMemoryGrainStorageAsDefault().AddReducer(hosted))
    .Build();
await host.StartAsync();
var shop = host.Services.GetRequiredService<IGrainFactory>().GetReducer(hosted, "shop");
await shop.AddAsync(new("billing", 1), [new("paid", 60, "gone", Ending.Terminated)]);
Console.WriteLine($"The grain says {learner.Value((await shop.ReadAsync()).State, "paid"):F0}");
await host.StopAsync();
CODE
expect "The grain says 60" dotnet run

dotnet tool install Ktd.Functional.Cli --source "$scratch/packages" --tool-path bin/tools >/dev/null
notices=$(find bin/tools -name THIRD-PARTY-NOTICES.txt | head -n 1)
for name in "ParquetSharp " "Apache Thrift" xsimd "Sep " "LanguageExt.Core "; do
    expect "$name" cat "$notices" >/dev/null
done
expect "paid" bin/tools/ktd fit "$checkout/tests/cases/parquet/spark" --gamma 0.9 --out model.ktd
bin/tools/ktd simulate subscription --episodes 300 --seed 1 >log.csv
bin/tools/ktd fit log.csv --gamma 0.99 --out model.ktd
expect "value,std,lower,upper" bin/tools/ktd predict model.ktd log.csv

# The analyzers for trimming and Native AOT come in a package that follows the SDK's version, so they stay out of the lock files.
for project in "$checkout"/src/Ktd.Functional.{Environments,Orleans}; do
    dotnet build "$project" --verbosity quiet --artifacts-path "$scratch/aot" -p:IsAotCompatible=true \
        -p:RestorePackagesWithLockFile=false -p:NuGetLockFilePath="$scratch/no.lock.json"
done
