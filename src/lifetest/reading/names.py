"""What the usual column names mean."""

import re
import unicodedata


def _vocabulary(text: str) -> frozenset[str]:
    return frozenset(text.split())


UNITS = _vocabulary(
    "h hr hrs hour hours s sec secs seconds ms min mins minutes day days week weeks month months "
    "year years cycle cycles km kilometers kilometres miles mileage revolutions stunden heures "
    "horas"
)
_TIME = _vocabulary(
    "time times duration durations lifetime lifetimes life lifespan ttf tbf futime survtime "
    "runtime failtime zeit dauer lebensdauer laufzeit ausfallzeit temps duree tiempo duracion tempo"
)
FAILED = _vocabulary(
    "failed fail fails failure failures event events dead death deaths died observed uncensored "
    "broken broke ausfall ausgefallen"
)
CENSORED = _vocabulary(
    "censored censor censoring cens suspended suspension suspensions survived survivor survivors "
    "alive running unfailed zensiert censure censurado"
)
_STATUS = _vocabulary("status fustat statut estado")
_COUNT = _vocabulary("count counts quantity qty frequency freq anzahl cantidad quantite")
_REMOVED = _vocabulary("removed removal removals withdrawn withdrawals")
_NUMBER = _vocabulary("n no num number")
_FILLER = _vocabulary("is has was of or in unit units items flag indicator code right test i")
_DATE = _vocabulary("date stamp id")
_BOUND = _vocabulary("time bound limit interval inspection censored censoring t") | UNITS
_LOWER = _vocabulary("lower left start begin from l low min last")
_UPPER = _vocabulary("upper right stop end to r high max")
# Names that often mean something else, and so yield to any clearer one.
_WEAK = {
    "time": _vocabulary("t ti x xi age survival distance"),
    "status": _vocabulary("state outcome result delta indicator condition fs fors statefors"),
    "count": _vocabulary("n number num units numberofunits nunits numberinstate"),
    "removed": _vocabulary("r ri"),
}
# Columns that may hold just 0, 1 and 2 without being taken for a status.
LABELS = _vocabulary(
    "group batch lot id unit sex gender treatment trt arm line machine site sample index unnamed"
)
WEAK, USUAL, EXACT = 1, 2, 3


def fold(text: str) -> str:
    """Text without letter case, accents or extra spaces."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return " ".join("".join(c for c in letters if not unicodedata.combining(c)).split())


def words(name: str) -> list[str]:
    """The words of a heading, without a remark in brackets: "RunTime (h)" gives run, time."""
    bare = re.sub(r"(?<=.)[(\[].*", "", name[:200], flags=re.DOTALL)
    return re.findall(r"[^\W_]+", fold(re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", bare)))


def role_of(name: str) -> tuple[str, int] | None:
    """The role that a heading announces, and how clearly."""
    parts = words(name)
    joined, found = "".join(parts), set(parts)
    if joined in ("time", "status", "censored", "count", "removed"):
        return joined, EXACT
    for role, names in _WEAK.items():
        if joined in names:
            return role, WEAK
    core = found - _FILLER - _NUMBER
    if core & _COUNT and core <= _COUNT:
        return "count", USUAL
    core -= _COUNT
    if core and core <= _REMOVED:
        return "removed", USUAL
    if core & CENSORED and core <= CENSORED | _STATUS:
        return "censored", USUAL
    if core and core <= FAILED | CENSORED | _STATUS:
        return "status", USUAL
    if found & (_TIME | UNITS - {"s"}) and not found & _DATE:
        return "time", USUAL
    return None


def is_time(name: str) -> bool:
    """Whether a heading announces the times."""
    found = role_of(name)
    return found is not None and found[0] == "time"


def is_tally(name: str) -> bool:
    """Whether a heading can stand over numbers of failures, which "status" cannot."""
    return bool(FAILED.intersection(words(name)))


def bound_of(name: str) -> str | None:
    """Which end of an interval a heading names: "lower", "upper" or neither."""
    rest = set(words(name)) - _BOUND
    if rest == {"time1"} or (rest and rest <= _LOWER):
        return "lower"
    return "upper" if rest == {"time2"} or (rest and rest <= _UPPER) else None


def is_unsupported(name: str) -> bool:
    """Whether a heading by itself announces left or interval censoring, or late entry."""
    found = set(words(name))
    if found & {"left", "interval"} and found & CENSORED:
        return True
    rest = found - _BOUND - {"left", "age"}
    return bool(rest) and rest <= {"lower", "upper", "time2", "entry", "truncation", "truncated"}
