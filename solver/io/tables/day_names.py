"""The words for the days of the week, by language. Monday is 0."""

from collections.abc import Mapping

Week = frozenset[int]
Language = Mapping[str, Week]
"""The days that each word stands for. Words are without capitals and accents."""

WEEKDAYS, WEEKEND, EVERY_DAY = frozenset(range(5)), frozenset((5, 6)), frozenset(range(7))

# Per language, Monday to Sunday. Any start of a name abbreviates it; other forms follow a slash.
_NAMES = (
    "monday/m tuesday/t/tues wednesday/w/weds thursday/r/thurs friday/f saturday sunday",
    "montag dienstag mittwoch donnerstag freitag samstag/sonnabend sonntag/sonn",
    "maandag dinsdag woensdag donderdag vrijdag zaterdag/za zondag",
    "lundi/l mardi mercredi jeudi/j vendredi/v samedi/s dimanche/d",
    "lunes/l martes/m miercoles/x jueves/j viernes/v sabado/s domingo/d",
    "lunedi martedi mercoledi giovedi venerdi sabato domenica",
    "segunda terca quarta quinta sexta sabado domingo",
    "poniedziałek/pn wtorek sroda czwartek piatek/pt sobota/sb/soboty niedziela/nd/ndz/niedziele",
    "pondeli utery streda ctvrtek patek sobota nedele",
    "mandag/mandagar tisdag onsdag torsdag fredag/fredagar lordag/lordagar sondag/sondagar",
    "mandag tirsdag onsdag torsdag fredag lørdag/lørdager søndag/søndager",
    "maanantai tiistai keskiviikko torstai perjantai lauantai/lauantaisin sunnuntai/sunnuntaisin",
)
_GROUPS = {
    WEEKDAYS: "weekday wkd wkdy workday working monfri mf werktag werktage wochentag wochentage "
    "werkdag werkdagen weekdag weekdagen doordeweeks semaine laborable feriale feriali uteis "
    "robocze powszednie pracovni vardag vardagar hverdag hverdage hverdager arki arkisin",
    WEEKEND: "weekend wknd satsun wochenende weekeinde helg",
    EVERY_DAY: "daily everyday taglich dagelijks quotidien diario giornaliero codziennie denne "
    "dagligen daglig paivittain",
}


def _listed(words: str) -> frozenset[str]:
    return frozenset(words.split())


def _with_plurals(name: str) -> tuple[str, ...]:
    return name, f"{name}s", f"{name}en", f"{name}e"


def _language(names: str) -> dict[str, Week]:
    words = {w: days for days, text in _GROUPS.items() for n in text.split() for w in (n, f"{n}s")}
    for day, forms in enumerate(names.split()):
        name, *others = forms.split("/")
        starts = (name[:length] for length in range(2, 5))
        words |= dict.fromkeys((*starts, *_with_plurals(name), *others), frozenset((day,)))
    return words


LANGUAGES: tuple[Language, ...] = (
    *map(_language, _NAMES),
    _language(_NAMES[0]) | {"wd": WEEKDAYS, "wk": WEEKDAYS, "we": WEEKEND},
)
NUMBERS: Language = {str(day + 1): frozenset((day,)) for day in range(7)}
INITIALS = ("mtwtfss", "mtwrfsu", "mdmdfss", "mdwdvzz", "lmmjvsd", "lmxjvsd", "lmmgvsd", "mtotfls")

RANGE_WORDS = _listed("to till until thru through bis tot tm a au al do til")
NEGATIONS = _listed(
    "not no non except excluding excl nicht ausser kein niet behalve sauf excepto escluso"
)
HOLIDAY_WORDS = _listed(
    "holiday holidays hol hols ph feiertag feiertags feiertage feiertagen feestdag feestdagen "
    "feries fetes festivo festivos festivi feriados swieta svatky helgdag helgdagar"
)
SCHOOL_WORDS = _listed(
    "school schoolday schooldays sch term schule schultag schultage schultagen schooldag "
    "schooldagen scolaire lectivo lectivos scolastico skoldagar"
)
VACATION_WORDS = _listed(
    "vacation vacations ferien schulferien vakantie schoolvakantie vacances vacaciones"
)
LINKING_WORDS = _listed(
    "and or only on day days public bank time runs und nur an en alleen op et du de y e i och og "
    "ja feira dias dni dny per also"
)
