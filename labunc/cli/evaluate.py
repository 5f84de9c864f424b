"""labunc evaluate"""

import json
from pathlib import Path

import click


@click.command()
@click.argument("files", nargs=-1, required=True, type=click.Path(path_type=Path, readable=False))
@click.option(
    "--json", "as_json", is_flag=True, help="Print one line of JSON for each file: its result or its refusal."
)
def evaluate(files: tuple[Path, ...], as_json: bool) -> None:
    """Evaluate study files. The exit status is 1 if any is refused."""
    from labunc import metrology
    from labunc.metrology.kinds import parse_study
    from labunc.metrology.study_file import read_study
    from labunc.presentation.presenters import present
    from labunc.presentation.writers.terminal import print_sections

    refused = False
    for path in files:
        try:
            document = read_study(read_file(path))
            result = metrology.evaluate(document)
        except metrology.StudyError as error:
            refused = True
            click.echo(json.dumps(error.to_json()) if as_json else f"{path} is refused.\n{error}", err=not as_json)
            continue
        if as_json:
            click.echo(json.dumps(result.to_json(), allow_nan=False))
        else:
            study = parse_study(document)
            print_sections(study.title, present(study, result))
    raise SystemExit(int(refused))


def read_file(path: Path) -> bytes:
    """At most one byte past the limit, which is enough for the reader to refuse it."""
    from labunc.metrology import StudyError
    from labunc.metrology.study_file import MAX_FILE_BYTES

    try:
        with path.open("rb") as file:
            return file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise StudyError("", f"{click.format_filename(path)} cannot be read: {error.strerror}.") from None
