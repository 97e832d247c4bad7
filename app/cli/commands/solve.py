"""`wastebank solve`: a plan from files, with no server."""

from app.cli import flags, road_flags


def solve(
    file: flags.File = None,
    residents: flags.Residents = None,
    banks: flags.Banks = None,
    vehicles: flags.Vehicles = None,
    dumps: flags.Dumps = None,
    mapping: flags.Mapping = None,
    columns: flags.Columns = None,
    defaults: flags.Defaults = None,
    coordinates: flags.Coordinates = None,
    encoding: flags.Encoding = None,
    decimal: flags.Decimal = None,
    time_limit: flags.TimeLimit = None,
    max_iterations: flags.MaxIterations = None,
    seed: flags.Seed = None,
    threads: flags.Threads = None,
    algorithm: flags.Algorithm = None,
    osrm_url: road_flags.OsrmUrl = None,
    map: road_flags.Map = None,
    output: flags.Output = None,
    report: flags.Report = None,
    export: flags.Exports = None,
    export_dir: flags.ExportDir = None,
    language: flags.Language = "en",
    quiet: flags.Quiet = False,
) -> None:
    """Plan a day on this machine, with no server. Ctrl-C stops the search and keeps the best plan."""
    from app.cli.progress import stop_requests
    from app.cli.results import Results
    from app.cli.solving import load_kernels, roads_for, search
    from app.cli.sources import Sources

    options = flags.search_options(time_limit, max_iterations, seed, threads, algorithm)
    sources = Sources(
        file, residents, banks, vehicles, dumps, mapping, columns, defaults, coordinates, encoding, decimal
    )
    read = sources.load(options, language)
    instance = read.instance
    results = Results.asked_for(output, report, export, export_dir, language, quiet)
    results.check(sources.paths)
    roads = roads_for(instance, osrm_url, map, quiet)
    load_kernels(instance, quiet)
    with stop_requests() as stop_requested:
        results.deliver(instance, read.with_warnings(search(instance, roads, stop_requested, quiet)), roads)
