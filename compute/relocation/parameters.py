"""The parameters of a relocation. The names in capitals are hypoDD's."""

from typing import Literal, Self

import pydantic

from compute.earth.model import MODELS, VelocityModel
from compute.messages import N_, InputError, Message
from compute.parameters import Parameters, parameter
from compute.relocation.schedule import SCHEDULES, IterationSet

PAIRING, DATA, SOLVING, ERRORS = N_("Pairing"), N_("Data and clusters"), N_("Solving"), N_("Errors")
NO_LIMIT, AUTOMATIC, ALL = N_("no limit"), N_("automatic"), N_("all")
FEWEST_RESAMPLES = 20


class RelocationParameters(Parameters):
    damping: float | None = parameter(
        None,
        "Damping",
        "DAMP, for every row of the schedule. More damping takes shorter steps and lowers the condition "
        "number; aim at 40 to 80. Blank keeps the schedule's own, or lets the program choose.",
        low=0,
        high=1e5,
        blank=AUTOMATIC,
    )
    model: VelocityModel | None = parameter(
        None, "Velocity model", "Flat layers. Blank takes the model that came with the data.", presets=MODELS
    )
    schedule: tuple[IterationSet, ...] | None = parameter(
        None,
        "Schedule",
        "Weights and cut-offs by iteration. Blank chooses one to suit the data.",
        presets=SCHEDULES,
    )
    event_ids: tuple[str, ...] | None = parameter(None, "Events", "Relocate only the events with these ids.")
    cluster: int | None = parameter(
        None,
        "Only cluster",
        "CID: relocate only this cluster; 1 is the largest.",
        low=1,
        blank=ALL,
        group=DATA,
    )
    resamples: int = parameter(
        0,
        "Resamples",
        "How many times to resample the picks for 95% error regions: 0 for no errors, else 20 or more.",
        low=0,
        high=2000,
        group=ERRORS,
    )
    speed_error_percent: float = parameter(
        2.0,
        "Error of the speeds",
        "How far the model's speeds may be from the Earth's, as a standard deviation.",
        unit="%",
        low=0,
        high=20,
        group=ERRORS,
    )
    seed: int = parameter(0, "Seed", "Seed of the resampling.", low=0, group=ERRORS)

    pair_again: bool = parameter(
        False, "Pair again", "Pair the picks even though a dt.ct file came with them.", group=PAIRING
    )
    min_pick_weight: float = parameter(
        0.0, "Least pick weight", "MINWGHT: lighter picks are not used.", low=0, group=PAIRING
    )
    max_station_km: float = parameter(
        200.0, "Farthest station", "MAXDIST: from the middle of a pair.", unit="km", low=0.001, group=PAIRING
    )
    max_separation_km: float = parameter(
        10.0,
        "Widest pair",
        "MAXSEP: distance between the two hypocentres.",
        unit="km",
        low=0.001,
        group=PAIRING,
    )
    max_neighbours: int = parameter(
        10,
        "Neighbours",
        "MAXNGH: the search stops at this many neighbours of an event.",
        low=1,
        group=PAIRING,
    )
    min_neighbour_links: int = parameter(
        8,
        "Links of a neighbour",
        "MINLNK: shared picks that make an event a neighbour.",
        low=1,
        group=PAIRING,
    )
    min_pair_delays: int = parameter(
        8, "Least delays a pair", "MINOBS: pairs with fewer shared picks are not kept.", low=1, group=PAIRING
    )
    max_pair_delays: int = parameter(
        50, "Most delays a pair", "MAXOBS: the nearest stations are kept.", low=1, group=PAIRING
    )

    data: Literal["both", "catalogue", "correlation"] = parameter(
        "both",
        "Delays",
        "IDAT: which differential times to use.",
        choices={"both": N_("both"), "catalogue": N_("picks"), "correlation": N_("correlation")},
        group=DATA,
    )
    phases: Literal["both", "P", "S"] = parameter(
        "both",
        "Phases",
        "IPHA: which phases to use.",
        choices={"both": N_("both"), "P": "P", "S": "S"},
        group=DATA,
    )
    picked_stations_only: bool = parameter(
        False,
        "Only stations with picks",
        "Leave out correlation delays at stations that have no pick, as ph2dt's station.sel does.",
        group=DATA,
    )
    min_cluster_links: int = parameter(
        8,
        "Links in a cluster",
        "OBSCC + OBSCT: delays that join two events in a cluster. With 0, all events are solved together.",
        low=0,
        group=DATA,
    )
    max_cluster_station_km: float | None = parameter(
        None,
        "Station to cluster",
        "DIST: greatest distance from the cluster's centroid.",
        unit="km",
        low=0.001,
        blank=NO_LIMIT,
        group=DATA,
    )
    min_pair_station_km: float | None = parameter(
        None,
        "Station to pair, least",
        "MINDS: nearer stations are not used.",
        unit="km",
        low=0,
        blank=NO_LIMIT,
        group=DATA,
    )
    max_pair_station_km: float | None = parameter(
        None,
        "Station to pair, most",
        "MAXDS: farther stations are not used.",
        unit="km",
        low=0,
        blank=NO_LIMIT,
        group=DATA,
    )
    max_gap_deg: float | None = parameter(
        None,
        "Widest gap",
        "MAXGAP: pairs with a wider azimuthal gap are not used.",
        unit="°",
        low=0,
        blank=NO_LIMIT,
        group=DATA,
    )

    start: Literal["catalogue", "centroid"] = parameter(
        "catalogue",
        "Start from",
        "ISTART: each event's own location, or the centroid of its cluster.",
        choices={"catalogue": N_("catalogue"), "centroid": N_("centroid")},
        group=SOLVING,
    )
    solver: Literal["damped", "undamped"] = parameter(
        "damped",
        "Solver",
        "ISOLV: damped, as LSQR, or undamped with the centroid held, as SVD, for small, "
        "well-recorded clusters.",
        choices={"damped": N_("damped"), "undamped": N_("undamped")},
        group=SOLVING,
    )
    guard_steps: bool = parameter(
        True,
        "Guard the steps",
        "Keep events of poorly constrained depth from leaping. "
        "hypoDD does not, so its control file turns this off.",
        group=SOLVING,
    )
    restarts: int = parameter(
        2,
        "Restarts",
        "How many times a cluster that moves over 0.5 km in depth as a whole may start again from there. "
        "hypoDD does not, so its control file sets 0.",
        low=0,
        high=10,
        group=SOLVING,
    )
    above_ground: Literal["hold", "remove"] = parameter(
        "hold",
        "Above ground",
        "IAQ: when a step would lift an event above ground, hold its depth, or remove the event.",
        choices={"hold": N_("hold"), "remove": N_("remove")},
        group=SOLVING,
    )
    ground_km: float | None = parameter(
        None,
        "Depth of the ground",
        "No event may be shallower. Blank is sea level, or the highest station if the catalogue "
        "has events above sea level.",
        unit="km",
        low=-10,
        high=100,
        blank=AUTOMATIC,
        group=SOLVING,
    )
    buried_stations: bool = parameter(
        True,
        "Stations below sea level",
        "Use negative elevations as they are. hypoDD takes them as 0.",
        group=SOLVING,
    )

    @pydantic.model_validator(mode="after")
    def _fit_together(self) -> Self:
        if self.schedule == ():
            raise InputError(Message("The schedule needs at least one row."))
        if 0 < self.resamples < FEWEST_RESAMPLES:
            raise InputError(Message("Errors need at least {least} resamples.", least=FEWEST_RESAMPLES))
        return self
