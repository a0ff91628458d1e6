"""What a column's heading says, in Spanish or English: the column's role, its unit, and its time zone."""

import re
from functools import lru_cache
from typing import NamedTuple

from compute.formats.vocabulary import plain
from compute.messages import N_
from compute.sequence.tables import TENSOR_COLUMNS


class Role(NamedTuple):
    """`names` are headings without case, accents, spaces, units or small words; the first is the surest."""

    label: str
    names: str


ROLES = {
    "id": Role(
        N_("Event id"),
        "eventid idevento eventoid evid idsismo publicid id evento event sismo cuspid identificador idevent",
    ),
    "date": Role(N_("Date"), "date fecha origindate fechaorigen eventdate fechaevento fechasismo"),
    "time": Role(
        N_("Time"),
        "origintime tiempoorigen horaorigen datetime fechahora origindatetime fechahoraorigen time hora "
        "tiempo "
        "eventtime horaevento timestamp arrivaltime horallegada tiempollegada tiempoarribo horaarribo "
        "picktime "
        "phasetime origin origen ot timestring hrmn hhmm hhmmss hour llegada arribo",
    ),
    "year": Role(N_("Year"), "year ano anio yr yyyy aaaa yy decimalyear"),
    "month": Role(N_("Month"), "month mes mo mon mm"),
    "day": Role(N_("Day"), "day dia dy dd da"),
    "minute": Role(N_("Minute"), "minute minuto minutos minutes min mn mi mm"),
    "hour": Role(N_("Hour"), "hour hora hr hh horas hours"),
    "second": Role(N_("Second"), "second segundo segundos seconds sec seg sc ss"),
    "millisecond": Role("", "millisecond milliseconds milisegundos msec mseg"),
    "half_day": Role("", "ampm"),
    "zone": Role("", "timezone zonahoraria husohorario huso"),
    "latitude": Role(N_("Latitude"), "latitude latitud lat evla stla originlatitude latitudepicentro latr"),
    "longitude": Role(
        N_("Longitude"), "longitude longitud lon long lng evlo stlo originlongitude longitudepicentro lonr"
    ),
    "latitude_minutes": Role("", "latmin latitudemin latitudmin latminutes latitudeminutes latitudminutos"),
    **{f"{angle}_seconds": Role("", "") for angle in ("latitude", "longitude")},
    "longitude_minutes": Role(
        "", "lonmin longmin longitudemin longitudmin lonminutes longitudeminutes longitudminutos"
    ),
    "latitude_side": Role("", "ns"),
    "longitude_side": Role("", "ew eo"),
    "depth_km": Role(
        N_("Depth"), "depth profundidad profund prof dep evdp focaldepth profundidadfocal origindepth depr z"
    ),
    "magnitude": Role(N_("Magnitude"), "magnitude magnitud mag m magn prefmag magnitudevalue"),
    "magnitude_type": Role(
        N_("Magnitude type"), "magnitudetype magtype tipomagnitud tipomag magnitudtipo magtipo escala"
    ),
    "magnitude_error": Role(
        N_("Magnitude error"), "magnitudeerror magerror errormagnitud magnitudeuncertainty"
    ),
    "magnitude_agency": Role("", "magnitudeagency magauthor magsource"),
    "horizontal_error_km": Role(N_("Horiz. error"), "horizontalerror errorhorizontal erh errh eh horzuncert"),
    "depth_error_km": Role(
        N_("Depth error"),
        "deptherror errorprofundidad errorprof errorvertical verticalerror erz errz ez depthuncertainty",
    ),
    "time_error_s": Role("", "timeerror"),
    "rms_s": Role("RMS", "rms rmsseg"),
    "gap_deg": Role("", "gap azimuthalgap brecha"),
    "nearest_km": Role("", "nearest dminkm"),
    "phase_count": Role("", "phasecount nphases nph fases"),
    "station_count": Role("", "stationcount nst nsta"),
    "depth_fixed": Role("", "depthfixed"),
    "event_type": Role(N_("Event type"), "eventtype tipoevento tiposismo evtype type tipo"),
    "status": Role(N_("Status"), "status estatus evaluationstatus"),
    "agency": Role(N_("Agency"), "agency agencia locationsource contributor auth author autor"),
    "place": Role(
        N_("Place"),
        "place lugar referencialocalizacion eventlocationname referencia localizacion region ubicacion "
        "flynnregion",
    ),
    "source": Role("", "source"),
    "waveform_files": Role("", "waveformfiles"),
    "cluster": Role("", "cluster cumulo"),
    "synthetic": Role("", "synthetic"),
    "strike": Role(N_("Strike"), "strike rumbo strike1"),
    "dip": Role(N_("Dip"), "dip echado buzamiento dip1"),
    "rake": Role(N_("Rake"), "rake deslizamiento rake1"),
    **{column: Role("", column.replace("_", "")) for column in ("m0_nm", *TENSOR_COLUMNS)},
    "station": Role(
        N_("Station"),
        "stationcode codigoestacion claveestacion stacode station estacion sta stn stat est code codigo "
        "clave cod",
    ),
    "network": Role(N_("Network"), "networkcode network red net codigored"),
    "channel": Role(N_("Channel"), "channelcode channel canal componente component comp cha chan"),
    "name": Role(
        N_("Name"),
        "name nombre sitename stationname nombreestacion localidad ciudad town city poblacion sitio",
    ),
    "elevation_m": Role(
        N_("Elevation"), "elevation elevacion altitud altura altitude elev alt elv height cota stel msnm"
    ),
    "start": Role("", "starttime startdate start fechainicio inicio"),
    "p_delay_s": Role("", "pdelay retardop"),
    "s_delay_s": Role("", "sdelay retardos"),
    "ml_correction": Role("", "mlcorrection correccionml mlcorr corrml"),
    "md_correction": Role("", "mdcorrection correccionmd mdcorr corrmd"),
    "phase_name": Role("", "phasename"),
    "phase": Role(N_("Phase"), "phase fase phasehint phasetype tipofase onda pha"),
    "p_time": Role(N_("P time"), "ptime timep tiempop horap parrival parrivaltime llegadap arribop tp p"),
    "s_time": Role(N_("S time"), "stime times tiempos horas sarrival sarrivaltime llegadas arribos ts s"),
    "weight": Role(N_("Weight"), "weight peso weights pesos wght wt quality calidad"),
    "p_weight": Role(N_("P weight"), "pweight weightp pesop calidadp pquality wp"),
    "s_weight": Role(N_("S weight"), "sweight weights pesos calidads squality ws"),
    "p_residual_s": Role("", "presidual residualp residuop resp"),
    "s_residual_s": Role("", "sresidual residuals residuos ress"),
    "use": Role("", "use"),
    "always_keep": Role("", "alwayskeep"),
    "polarity": Role(
        N_("Polarity"), "polarity polaridad polaridadp ppolarity firstmotion primermovimiento pol fm"
    ),
    "onset": Role("", "onset impulso"),
    "uncertainty_s": Role("", "uncertainty incertidumbre"),
    "residual_s": Role("", "residual residuo residuals residuos"),
    "distance_km": Role("", "distancekm distanciakm distkm srdistkm"),
    "azimuth_deg": Role(N_("Azimuth"), "azimuth azimut acimut az azm azi"),
    "azimuth_sd_deg": Role("", "azimuthsd azimuthuncertainty azimutherror errorazimut"),
    "takeoff_sd_deg": Role("", "takeoffsd takeoffuncertainty takeofferror errorsalida"),
    "takeoff": Role(
        N_("Take-off angle"), "takeofffromdown takeofffromup takeoff takeoffangle angulosalida salida toa ain"
    ),
    "ratio": Role("S/P", "spratio sp cocientesp razonsp"),
    "takeoff_deg": Role("", "takeoffdeg takeofffromdown"),
    "back_azimuth_deg": Role("", "backazimuth"),
    "apparent_speed_km_s": Role("", "apparentspeed"),
    "amplitude": Role(N_("Amplitude"), "amplitude amplitud amp"),
    "kind": Role("", "kind"),
    "unit": Role("", "unit unidad units unidades"),
    "period_s": Role(N_("Period"), "period periodo per"),
    "duration_s": Role(N_("Duration"), "duration duracion coda codaduration duracioncoda"),
    "top_km": Role(
        N_("Top"),
        "top tope techo cima layertop depthtop topdepth profundidadtope profundidadtecho depth profundidad "
        "prof z",
    ),
    "thickness_km": Role(N_("Thickness"), "thickness espesor grosor h"),
    "vp_km_s": Role("Vp", "vp velocidadp pvelocity velp pspeed velocity velocidad vel"),
    "vs_km_s": Role("Vs", "vs velocidads svelocity vels sspeed"),
    "vp_vs": Role("Vp/Vs", "vpvs vpvsratio relacionvpvs"),
    "gradient_per_s": Role(N_("Gradient"), "gradient gradiente gradientpers gradient1s gradiente1s"),
    "density_g_cm3": Role(
        N_("Density"),
        "density densidad rho densitygcm3 densidadgcm3 rhogmcc rhogcm3 densitykgm3 densidadkgm3",
    ),
    "qp": Role("Qp", "qp"),
    "qs": Role("Qs", "qs"),
    "model": Role("", "model modelo"),
}
# Columns of one kind of magnitude, the preferred first.
MAGNITUDE_COLUMNS = (
    "mw",
    "mww",
    "mwr",
    "mwc",
    "mwp",
    "ml",
    "mlv",
    "mlh",
    "ms",
    "mb",
    "mblg",
    "md",
    "mc",
    "mx",
)
_NAMES = {role: about.names.split() for role, about in ROLES.items()} | {
    scale: [scale, f"mag{scale}", f"magnitud{scale}", f"magnitude{scale}"] for scale in MAGNITUDE_COLUMNS
}
_NAMES["ml"] += ["magnitudlocal", "localmagnitude"]
_KNOWN = {name for names in _NAMES.values() for name in names}
# Of a heading's words, joined by underscores.
MOMENT = re.compile(
    r"(?P<log>log(10)?_?)?(seismic_|scalar_)?(m0|mo|moment|momento)(_sismico)?(_(?P<dyne>d[yi]n[aes]*.?cm)|_(?P<newton>n_?m))?"
)
RADIUS = re.compile(r"(source_)?(radius|radio)_(?P<unit>m|km)")
_SMALL_WORDS = {"de", "del", "la", "el", "en", "y", "of", "the", "in", "and", "to", "al"}
_QUALIFIERS = {
    "km": "km kms kilometros kilometers kilometres",
    "m": "m mts metros meters metres msnm masl",
    "utc": "utc gmt z tu ut universal",
    "local": "local cst cdt pst pdt mexico centro",
    "west": "w o west oeste",
    "south": "south sur",
    "mm": "mm",
    "nm": "nm",
    "": "deg degrees grados decimal decimales wgs84 n north norte e east este s sec seg exacta exact iso "
    "value dd yyyy aaaa yy aa hh ss",
}
_QUALIFIER_OF = {word: meaning for meaning, words in _QUALIFIERS.items() for word in words.split()}


class Heading(NamedTuple):
    """`marks` holds those of km, m, mm, nm, utc, local, west and south that it has."""

    key: str
    marks: frozenset[str]
    words: tuple[str, ...]

    def rank(self, role: str) -> int | None:
        """0 for the surest name of the role; None if it is not one."""
        return _NAMES[role].index(self.key) if self.key in _NAMES[role] else None

    @property
    def is_known(self) -> bool:
        return self.key in _KNOWN


@lru_cache(maxsize=4096)
def heading(text: str) -> Heading:
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text[:120])
    words = re.findall(r"[a-z0-9]+", plain(spaced))
    kept = [word for word in words if word not in _SMALL_WORDS]
    for start in (0, 1):
        # A qualifier may also lead, as in "UTC time".
        if start and not (kept and kept[0] in ("utc", "gmt", "local")):
            break
        for end in range(len(kept), start, -1):
            key, rest = "".join(kept[start:end]), kept[:start] + kept[end:]
            # A number may follow a qualifier, as in UTC-6; by itself it makes another column.
            qualified = all(word in _QUALIFIER_OF or (word.isdigit() and at) for at, word in enumerate(rest))
            if key in _KNOWN and qualified:
                return Heading(key, frozenset(_QUALIFIER_OF.get(word, "") for word in rest), tuple(words))
    joined = "".join(kept)
    for ending in ("km", "utc", "gmt", "local"):
        if joined.removesuffix(ending) in _KNOWN:
            return Heading(joined.removesuffix(ending), frozenset([_QUALIFIER_OF[ending]]), tuple(words))
    return Heading(joined, frozenset(), tuple(words))


def is_size_of_source(text: str) -> bool:
    name = "_".join(heading(text).words)
    return bool(MOMENT.fullmatch(name) or RADIUS.fullmatch(name))


def is_spanish(headings: list[str]) -> bool:
    return any(
        heading(text).key.startswith(("fecha", "hora", "prof", "estacion"))
        or heading(text).key in ("latitud", "longitud", "magnitud")
        for text in headings
    )
