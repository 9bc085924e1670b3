"""Each command's keywords, for editors to complete. bindings/keywords.py writes this file."""

from typing import Any, TypedDict

from webstab._keys import Axis


class _Reading(TypedDict, total=False):
    flip: bool | None
    species: Any
    ecopath: Any
    format: Any
    encoding: Any
    delimiter: Any
    decimal: Any
    sheet: Any
    network: Any
    prey_column: Any
    predator_column: Any
    weight_column: Any
    match_columns: Any
    weights: bool | None
    drop: Any
    drop_unreachable: bool | None
    largest_component: bool | None
    prey_in: Any
    relation: Any
    keep: Any
    split_stages: bool | None
    mass_unit: Any
    name_column: Any
    mass_column: Any
    turnover_column: Any
    biomass_column: Any
    species_sheet: Any
    flows: Any
    respiration: Any
    catch: Any


class _Running(TypedDict, total=False):
    out: Any
    width: Any
    index: Any
    threads: Any
    no_figures: bool | None
    engine: Any
    seed: Any
    restart: bool | None
    height: Any
    font_size: Any
    font: Any
    dpi: Any
    no_title: bool | None
    palette: Any
    rising_f: bool | None
    title: Any
    pdf: bool | None


class Profile(_Reading, _Running, total=False):
    mortality_share: Axis | None
    remove_species: Any
    view: Any
    viewpoint: Any
    quote_p: bool | None
    draw: Any
    predator_exponent: Axis | None
    switching: Axis | None
    set: Any
    size_span: Any
    keep_self_links: bool | None
    label: Any
    add_link: Any
    remove_link: Any
    starved: Any
    search: Any
    volume_error: Any
    weight_spread: Axis | None
    turnover_spread: Axis | None
    exponent_spread: Axis | None
    draws: Any


class Eigen(_Reading, _Running, total=False):
    mortality_share: Axis | None
    remove_species: Any
    predator_exponent: Axis | None
    switching: Axis | None
    set: Any
    size_span: Any
    keep_self_links: bool | None
    label: Any
    add_link: Any
    remove_link: Any
    starved: Any


class Describe(_Reading, _Running, total=False):
    remove_species: Any
    keep_self_links: bool | None
    label: Any
    add_link: Any
    remove_link: Any
    starved: Any
    layout: Any


class Slice(_Reading, _Running, total=False):
    mortality_share: Axis | None
    remove_species: Any
    draw: Any
    predator_exponent: Axis | None
    switching: Axis | None
    set: Any
    size_span: Any
    keep_self_links: bool | None
    label: Any
    add_link: Any
    remove_link: Any
    starved: Any
    search: Any
    colour: Any
    curves: Any


class Enrich(_Reading, _Running, total=False):
    mortality_share: Axis | None
    remove_species: Any
    predator_exponent: Axis | None
    switching: Axis | None
    set: Any
    size_span: Any
    keep_self_links: bool | None
    label: Any
    add_link: Any
    remove_link: Any
    starved: Any
    starts: Any


class Path(_Reading, _Running, total=False):
    S: Axis | None
    F: Axis | None
    mortality_share: Axis | None
    remove_species: Any
    predator_exponent: Axis | None
    switching: Axis | None
    set: Any
    size_span: Any
    keep_self_links: bool | None
    label: Any
    add_link: Any
    remove_link: Any
    starved: Any
    search: Any
    along: Any
    via: Any


class Compare(_Reading, _Running, total=False):
    mortality_share: Axis | None
    remove_species: Any
    draw: Any
    predator_exponent: Axis | None
    switching: Axis | None
    set: Any
    size_span: Any
    keep_self_links: bool | None
    label: Any
    add_link: Any
    remove_link: Any
    starved: Any
    search: Any
    volume_error: Any
    weight_spread: Axis | None
    turnover_spread: Axis | None
    exponent_spread: Axis | None
    draws: Any
    same_turnover: bool | None
    nulls: Any


class Links(_Reading, _Running, total=False):
    S: Axis | None
    F: Axis | None
    M: Axis | None
    mortality_share: Axis | None
    remove_species: Any
    draw: Any
    predator_exponent: Axis | None
    switching: Axis | None
    set: Any
    size_span: Any
    keep_self_links: bool | None
    label: Any
    add_link: Any
    remove_link: Any
    starved: Any
    volume_error: Any
    weight_spread: Axis | None
    turnover_spread: Axis | None
    exponent_spread: Axis | None
    draws: Any
    sequence: Any
    orders: Any
    measure: Any


class Keystones(_Reading, _Running, total=False):
    S: Axis | None
    F: Axis | None
    M: Axis | None
    mortality_share: Axis | None
    remove_species: Any
    predator_exponent: Axis | None
    switching: Axis | None
    set: Any
    size_span: Any
    keep_self_links: bool | None
    label: Any
    add_link: Any
    remove_link: Any
    starved: Any
    volume_error: Any
    weight_spread: Axis | None
    turnover_spread: Axis | None
    exponent_spread: Axis | None
    draws: Any
    measure: Any
    removals: Any
    additions: bool | None
    at: Any


class Impact(_Reading, _Running, total=False):
    S: Axis | None
    F: Axis | None
    M: Axis | None
    mortality_share: Axis | None
    remove_species: Any
    predator_exponent: Axis | None
    switching: Axis | None
    set: Any
    size_span: Any
    keep_self_links: bool | None
    label: Any
    add_link: Any
    remove_link: Any
    starved: Any
    weight_spread: Axis | None
    turnover_spread: Axis | None
    exponent_spread: Axis | None
    draws: Any


class Simulate(_Reading, _Running, total=False):
    S: Axis | None
    F: Axis | None
    M: Axis | None
    mortality_share: Axis | None
    remove_species: Any
    predator_exponent: Axis | None
    switching: Axis | None
    set: Any
    size_span: Any
    keep_self_links: bool | None
    label: Any
    add_link: Any
    remove_link: Any
    starved: Any
    capacity: Any
    holling: Any
    production: Any
    producer: Any
    time: Any
    samples: Any
    kick: Any
    kicked: Any
    start: Any


class Random(_Reading, _Running, total=False):
    remove_species: Any
    size_span: Any
    keep_self_links: bool | None
    label: Any
    add_link: Any
    remove_link: Any
    starved: Any
    draws: Any
    ranges: Any


class Ensemble(_Running, total=False):
    encoding: Any
    delimiter: Any
    decimal: Any
    sheet: Any
    name_column: Any
    mass_column: Any
    S: Axis | None
    F: Axis | None
    M: Axis | None
    mortality_share: Axis | None
    predator_exponent: Axis | None
    switching: Axis | None
    set: Any
    size_span: Any
    keep_self_links: bool | None
    volume_error: Any
    webs: Any
    ranges: Any
    sizes: Any
    connectance: Axis | None
    model: Any
    require: Any
    exclude: Any
    swap: Any
    background: Any
    backgrounds: Any
    random: Any
    volume: bool | None


class Sheet(_Running, total=False):
    S: Axis | None
    F: Axis | None
    M: Axis | None
    mortality_share: Axis | None
    draw: Any
    predator_exponent: Axis | None
    switching: Axis | None
    set: Any
    size_span: Any
    keep_self_links: bool | None


class Pool(_Running, total=False):
    encoding: Any
    delimiter: Any
    decimal: Any
    sheet: Any
    name_column: Any
    mass_column: Any
    webs: Any
    model: Any
    beside: Any


class FixedPoints(_Running, total=False):
    set: Any


class Branch(_Running, total=False):
    set: Any
    vary: Any
    each: Any
    cycles: bool | None
    eigenvalues: bool | None
    folds: Any


class Survey(_Running, total=False):
    along: Any
    type: Any
    productions: Any
    c: Any
    vary_p: bool | None
    grid: Any
    points: bool | None


class Press(_Reading, _Running, total=False):
    remove_species: Any
    label: Any
    add_link: Any
    remove_link: Any
    starved: Any
    webs: Any
    sizes: Any
    connectance: Axis | None
    constants: Any


class Assemble(_Running, total=False):
    webs: Any
    constants: Any


class Robustness(_Reading, _Running, total=False):
    remove_species: Any
    label: Any
    add_link: Any
    remove_link: Any
    starved: Any
    webs: Any
    constants: Any


class Persistence(_Reading, _Running, total=False):
    remove_species: Any
    label: Any
    add_link: Any
    remove_link: Any
    starved: Any
    webs: Any
    constants: Any
    preset: Any


class LifeStages(_Running, total=False):
    webs: Any
    constants: Any
    preset: Any


class Predict(_Running, total=False):
    species: Any
    S: Axis | None
    F: Axis | None
    M: Axis | None
    mortality_share: Axis | None
    predator_exponent: Axis | None
    switching: Axis | None
    set: Any
    webs: Any
    connectance: Axis | None
