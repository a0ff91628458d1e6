"""The table of analyses. The page, the command line and the store of runs all work from it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from importlib import import_module
from typing import Any

from compute.formats import hash_setup, hypodd_delays, scale_files
from compute.hazard import headline as shaken
from compute.hazard import parameters as shaking
from compute.location.headline import of_location, of_models, of_wadati
from compute.location.parameters import LocationParameters, WadatiParameters
from compute.magnitude import headline as sizes
from compute.magnitude import parameters as sizing
from compute.mechanism import headline as faulting
from compute.mechanism import parameters as focal
from compute.messages import N_, Message
from compute.parameters import Parameters
from compute.relocation import headline
from compute.relocation.parameters import RelocationParameters
from compute.result import Progress, Result, silent
from compute.seismicity import headline as counted
from compute.seismicity import parameters as counting
from compute.sequence.picks import with_edits
from compute.sequence.tables import Sequence
from compute.tensor.headline import of_forward, of_tensors
from compute.tensor.parameters import ForwardParameters, TensorParameters
from compute.waveforms import headline as measured
from compute.waveforms import parameters as measuring


@dataclass(frozen=True)
class Analysis:
    """`module` has a function of its name, `for_export` if it locates, and `warm_up` if it has kernels.

    It is imported only when needed, because loading the kernels takes a second. `inputs` are the parts of
    a sequence that the result depends on. One with a `main_table` gives no locations.
    """

    name: str
    title: str
    description: str
    parameters: type[Parameters]
    inputs: tuple[str, ...]
    headline: Callable[[Mapping[str, Any]], list[Message]]
    module: str
    main_table: str = ""
    # The analysis whose settings it takes, if not its own.
    settings: str = ""
    # Whether it can start from another run's locations.
    takes_locations: bool = False
    # Whether it works on the locations shown, whichever run gave them.
    follows_locations: bool = False
    # What else it writes, by ending.
    files: Mapping[str, Callable[[Sequence, Any, Result], str]] = field(default_factory=dict)
    # The formats of events in which it writes the data with its result in them.
    exports: tuple[str, ...] = ()

    @property
    def endings(self) -> tuple[str, ...]:
        """Of the files that it writes; none stands for every format of events."""
        return (
            (".csv", *self.files, *self.exports, *[".sismo"] * self.follows_locations)
            if self.main_table
            else ()
        )

    def parameters_for(self, sequence: Sequence, values: Mapping[str, Any]) -> Parameters:
        """The defaults, overruled by the sequence's control files, overruled by `values`."""
        return self.parameters.checked({**sequence.settings.get(self.settings or self.name, {}), **values})

    @property
    def function(self) -> Callable[..., Result]:
        return getattr(import_module(self.module), self.name.replace("-", "_"))

    def run(self, sequence: Sequence, parameters: Parameters, progress: Progress = silent) -> Result:
        return self.function(with_edits(sequence), parameters, progress)

    def kept(self, sequence: Sequence, result: Result) -> Sequence:
        """With what it measured among the data, if it measures anything that other analyses use."""
        keep = getattr(import_module(self.module), "kept", None)
        return keep(sequence, result) if keep else sequence

    def for_export(self, sequence: Sequence, parameters: Parameters, result: Result, ending: str) -> Sequence:
        """What the writer for a file with this ending is to be given."""
        if self.main_table:
            return self.kept(sequence, result)
        return import_module(self.module).for_export(sequence, parameters, result, ending)

    def warm_up(self) -> None:
        """Load every kernel, compiling it if this is the first time."""
        getattr(import_module(self.module), "warm_up", lambda: None)()


_SIZES = ("events", "picks", "stations", "amplitudes", "magnitudes", "mechanisms", "moments", "edits")
_RECORDED = ("events", "picks", "stations", "edits", "model", "records", "responses", "verdicts")
_MOTIONS = ("events", "picks", "stations", "edits", "model", "polarities", "ratios", "reversals")
_FAULTING = (*_MOTIONS, "mechanisms", "moments", "faults")
_IN_MW = (*_SIZES, "settings.magnitudes", "settings.homogenise")
ANALYSES = {
    analysis.name: analysis
    for analysis in [
        Analysis(
            name="locate",
            title=N_("Location"),
            description=N_("Locate events from their picks"),
            parameters=LocationParameters,
            inputs=("events", "picks", "stations", "edits", "model"),
            headline=of_location,
            module="compute.location.locate",
        ),
        Analysis(
            name="models",
            title=N_("Models compared"),
            description=N_("Compare velocity models on the same picks"),
            parameters=LocationParameters,
            inputs=("events", "picks", "stations", "edits", "model"),
            headline=of_models,
            module="compute.location.comparison",
            main_table="models",
            settings="locate",
        ),
        Analysis(
            name="wadati",
            title="Wadati",
            description=N_("Find Vp/Vs from the Wadati diagram"),
            parameters=WadatiParameters,
            inputs=("events", "picks", "edits"),
            headline=of_wadati,
            module="compute.location.wadati",
            main_table="pairs",
        ),
        Analysis(
            name="relocate",
            title=N_("Relocation"),
            description=N_("Relocate events by double differences"),
            parameters=RelocationParameters,
            inputs=("events", "picks", "stations", "delays", "edits", "model"),
            headline=headline.sentences,
            module="compute.relocation.relocate",
            takes_locations=True,
        ),
        Analysis(
            name="magnitudes",
            title=N_("Magnitudes"),
            description=N_("Compute ML and MD from amplitudes and coda durations"),
            parameters=sizing.MagnitudeParameters,
            inputs=_SIZES,
            headline=sizes.of_magnitudes,
            module="compute.magnitude.magnitudes",
            main_table="events",
        ),
        Analysis(
            name="calibrate",
            title=N_("Calibration"),
            description=N_("Calibrate the ML and MD scales, with station corrections"),
            parameters=sizing.CalibrationParameters,
            inputs=_SIZES,
            headline=sizes.of_calibration,
            module="compute.magnitude.calibrate",
            main_table="stations",
            settings="magnitudes",
            files={
                ".json": lambda sequence, _parameters, result: scale_files.as_json(sequence, result),
                ".hyp": lambda sequence, _parameters, result: scale_files.for_seisan(sequence, result),
            },
        ),
        Analysis(
            name="regress",
            title=N_("Regression"),
            description=N_("Fit one line or two to any two measures of the events"),
            parameters=sizing.RegressionParameters,
            inputs=_IN_MW,
            headline=sizes.of_regression,
            module="compute.magnitude.regress",
            main_table="points",
        ),
        Analysis(
            name="homogenise",
            title=N_("Mw"),
            description=N_("Give every event an Mw, measured or converted"),
            parameters=sizing.MwParameters,
            inputs=(*_SIZES, "settings.magnitudes"),
            headline=sizes.of_mw,
            module="compute.magnitude.homogenise",
            main_table="events",
        ),
        Analysis(
            name="explosions",
            title=N_("Explosions"),
            description=N_("Flag events with too little moment for their ML"),
            parameters=sizing.ExplosionParameters,
            inputs=_IN_MW,
            headline=sizes.of_explosions,
            module="compute.magnitude.explosions",
            main_table="events",
        ),
        Analysis(
            name="amplitudes",
            title=N_("Amplitudes"),
            description=N_("Measure Wood–Anderson amplitudes and coda durations"),
            parameters=measuring.AmplitudeParameters,
            inputs=_RECORDED,
            headline=measured.of_amplitudes,
            module="compute.waveforms.amplitudes",
            main_table="amplitudes",
            follows_locations=True,
        ),
        Analysis(
            name="spectra",
            title=N_("Source spectra"),
            description=N_("Find moments, corner frequencies and stress drops from S spectra"),
            parameters=measuring.SpectraParameters,
            inputs=_RECORDED,
            headline=measured.of_spectra,
            module="compute.waveforms.spectra",
            main_table="events",
            follows_locations=True,
        ),
        Analysis(
            name="coda",
            title=N_("Coda Q"),
            description=N_("Find Q0 and α from the decay of codas"),
            parameters=measuring.CodaParameters,
            inputs=_RECORDED,
            headline=measured.of_coda,
            module="compute.waveforms.coda",
            main_table="laws",
            follows_locations=True,
        ),
        Analysis(
            name="correlate",
            title=N_("Correlation"),
            description=N_("Measure delays between events by cross-correlation"),
            parameters=measuring.CorrelationParameters,
            inputs=_RECORDED,
            headline=measured.of_correlation,
            module="compute.waveforms.correlate",
            main_table="delays",
            follows_locations=True,
            files={
                ".cc": lambda _sequence, _parameters, result: hypodd_delays.write_correlation(
                    result.tables["delays"]
                )
            },
        ),
        Analysis(
            name="mechanisms",
            title=N_("Mechanisms"),
            description=N_("Solve focal mechanisms from first motions"),
            parameters=focal.MechanismParameters,
            inputs=_MOTIONS,
            headline=faulting.of_mechanisms,
            module="compute.mechanism.mechanisms",
            main_table="mechanisms",
            follows_locations=True,
            exports=(".xml", ".quakeml", ".qml", ".meca"),
        ),
        Analysis(
            name="audit",
            title=N_("Polarity audit"),
            description=N_("Find stations that were wired backwards, and when"),
            parameters=focal.MechanismParameters,
            inputs=_MOTIONS,
            headline=faulting.of_audit,
            module="compute.mechanism.audit",
            main_table="periods",
            settings="mechanisms",
            follows_locations=True,
            files={
                ".reverse": lambda _sequence, _parameters, result: hash_setup.write_reversals(
                    result.tables["periods"]
                )
            },
        ),
        Analysis(
            name="motion",
            title=N_("Three components"),
            description=N_("Check the motion of P on three components against the back-azimuth"),
            parameters=focal.MotionParameters,
            inputs=_RECORDED,
            headline=faulting.of_motion,
            module="compute.mechanism.motion",
            main_table="stations",
            follows_locations=True,
        ),
        Analysis(
            name="stress",
            title=N_("Stress"),
            description=N_("Find the mean axes of mechanisms, and the stress that drove them"),
            parameters=focal.StressParameters,
            inputs=("events", "mechanisms"),
            headline=faulting.of_stress,
            module="compute.mechanism.stress",
            main_table="groups",
        ),
        Analysis(
            name="fault",
            title=N_("Fault"),
            description=N_("Fit planes to the hypocentres, and say which fault moved"),
            parameters=focal.FaultParameters,
            inputs=_FAULTING,
            headline=faulting.of_fault,
            module="compute.mechanism.fault",
            main_table="planes",
            follows_locations=True,
        ),
        Analysis(
            name="coulomb",
            title="Coulomb",
            description=N_("Find whether one event loaded the fault of a later one"),
            parameters=focal.CoulombParameters,
            inputs=_FAULTING,
            headline=faulting.of_coulomb,
            module="compute.mechanism.coulomb",
            main_table="map",
            follows_locations=True,
        ),
        Analysis(
            name="tensor",
            title=N_("Moment tensor"),
            description=N_("Invert regional waveforms for moment tensors"),
            parameters=TensorParameters,
            inputs=(*_RECORDED, "reversals"),
            headline=of_tensors,
            module="compute.tensor.tensor",
            main_table="tensors",
            follows_locations=True,
            exports=(".xml", ".quakeml", ".qml", ".meca"),
        ),
        Analysis(
            name="forward",
            title=N_("Forward model"),
            description=N_("Compare the synthetics of a given source with the records"),
            parameters=ForwardParameters,
            inputs=(*_RECORDED, "reversals", "mechanisms"),
            headline=of_forward,
            module="compute.tensor.forward",
            main_table="traces",
            follows_locations=True,
        ),
        Analysis(
            name="hazard",
            title=N_("Hazard at a site"),
            description=N_("Compute the probabilistic hazard at a site"),
            parameters=shaking.HazardParameters,
            inputs=(*_IN_MW, "sources", "places"),
            headline=shaken.of_hazard,
            module="compute.hazard.hazard",
            main_table="curve",
            follows_locations=True,
            files={
                ".geojson": lambda sequence, parameters, _result: import_module(
                    "compute.hazard.hazard"
                ).sources_as_geojson(sequence, parameters)
            },
        ),
        Analysis(
            name="hazard-map",
            title=N_("Hazard map"),
            description=N_("Compute the probabilistic hazard at many sites"),
            parameters=shaking.MapParameters,
            inputs=(*_IN_MW, "sources", "places"),
            headline=shaken.of_map,
            module="compute.hazard.hazard_map",
            main_table="map",
            settings="hazard",
            follows_locations=True,
        ),
        Analysis(
            name="site-hazard",
            title=N_("Hazard from past events"),
            description=N_("Fit a curve of exceedance to the shaking of past events at a site"),
            parameters=shaking.SiteHazardParameters,
            inputs=(*_IN_MW, "model", "records", "responses", "verdicts", "places"),
            headline=shaken.of_site_hazard,
            module="compute.hazard.site_hazard",
            main_table="curves",
            follows_locations=True,
        ),
        Analysis(
            name="simulate",
            title=N_("Simulation"),
            description=N_("Simulate ground motion, and compute response spectra"),
            parameters=shaking.SimulationParameters,
            inputs=(*_IN_MW, "model", "records", "responses", "verdicts"),
            headline=shaken.of_simulation,
            module="compute.hazard.simulate",
            main_table="response",
            follows_locations=True,
        ),
        Analysis(
            name="scenario",
            title=N_("Scenario"),
            description=N_("Estimate the intensity of a real or supposed earthquake at each town"),
            parameters=shaking.ScenarioParameters,
            inputs=(*_IN_MW, "planes", "places"),
            headline=shaken.of_scenario,
            module="compute.hazard.scenario",
            main_table="towns",
            follows_locations=True,
        ),
        Analysis(
            name="sequences",
            title=N_("Sequences"),
            description=N_("Find the sequences in a regional catalogue"),
            parameters=counting.SequencesParameters,
            inputs=(*_IN_MW, "places"),
            headline=counted.of_sequences,
            module="compute.seismicity.sequences",
            main_table="sequences",
            follows_locations=True,
        ),
        Analysis(
            name="statistics",
            title=N_("Statistics"),
            description=N_("Find the completeness, b and the decay of aftershocks"),
            parameters=counting.StatisticsParameters,
            inputs=(*_IN_MW, "places"),
            headline=counted.of_statistics,
            module="compute.seismicity.statistics",
            main_table="frequency",
            follows_locations=True,
        ),
        Analysis(
            name="forecast",
            title=N_("Forecast"),
            description=N_("Forecast the aftershocks"),
            parameters=counting.ForecastParameters,
            inputs=(*_IN_MW, "places"),
            headline=counted.of_forecast,
            module="compute.seismicity.forecast",
            main_table="forecast",
            follows_locations=True,
        ),
        Analysis(
            name="shaking",
            title=N_("Shaking"),
            description=N_("Forecast the shaking at each town in the coming week"),
            parameters=counting.ShakingParameters,
            inputs=(*_IN_MW, "places"),
            headline=counted.of_shaking,
            module="compute.seismicity.shaking",
            main_table="towns",
            follows_locations=True,
        ),
    ]
}
