//! The words that the readers know, in lower case. Each list is one text, with spaces between its words.
//!
//! No list can hold every language, so prefer a rule about a file's structure to another word here.

pub(super) fn is_among(list: &str, word: &str) -> bool {
    list.split_ascii_whitespace().any(|known| known == word)
}

/// Lines that spreadsheets and Ecopath add to a matrix.
pub(super) const TOTALS: &str = "1sum grandtotal sum total totals";
pub(super) const IMPORTS: &str = "import importación importaciones importação importation importe imports";
/// No species has one of these in its name.
pub(super) const REMARKS: &str = "after are by data from is note notes predator predators prey see source table values";

/// A trait's heading has one of these.
pub(super) const PROPERTIES: &str = "abundance abundances alive assimilation average bioacc biomass biomasses catch \
    category code comment comments consumption count d13c d15n degree density depth detinput discards eco ee \
    efficiency export exports freq frequency ge generality guild habitat id import imports index input inputs landings \
    lat latitude length level lifespan living lon longitude mass mean mortality note notes num number omnivory output \
    outputs pb position prodcons production qb rank remarks resp respiration sd size storage sum tl total totals tp \
    turnover type unassim vulnerability weight year";
/// The rest of its words are these.
pub(super) const QUALIFIERS: &str = "accumulation adult area b body c cm consumer dry ecotrophic functional g gross \
    group hab host hosts in ind individual individuals is isalive kg km2 log log10 m m2 m3 max mg min mm net of other \
    per predator predators prey rate ratio relative sample species standing t trophic wet yr";
/// These tell of the effort of sampling.
pub(super) const EFFORT: &str = "abundance analysed analyzed captured caught checked collected dissected effort \
    examined inspected sampled samples screened stomachs surveyed tested trapped";
/// Among the rows of a diet table, these are food.
pub(super) const RESOURCES: &str = "catch discards habitat input inputs landings production storage";
/// What a unit in brackets is made of, beside a unit of mass.
pub(super) const UNITS: &str = "1 c cm d day ha ind km km2 km² l m m2 m3 m² m³ mm per year yr";

/// Names of bookkeeping nodes, in lower case without spaces.
pub(super) const PSEUDO_SPECIES: &str =
    "environment export exports import imports input inputs output outside respiration root sum sun total";

/// What the corner of a matrix may say.
pub(super) const PREY: &str =
    "beute donor donors eaten food host hosts presa presas prey preys proie proies resource resources victim victims";
pub(super) const PREDATORS: &str = "consumer consumers depredador depredadores eater eaters parasite parasites pred \
    predator predators prédateur prédateurs recipient recipients räuber";
pub(super) const ROWS: &str = "row rows down";
pub(super) const COLUMNS: &str = "column columns col cols across";
pub(super) const PARTINGS: &str = "by v versus vs x";
pub(super) const FILLERS: &str = "and are as code group groups id in item items name names no of s species taxa taxon";

/// Headings of the column of names, best first.
pub(super) const NAME_HEADINGS: &str =
    "name species node speciesname taxon taxonomy commonname scientificname group groupname label code id";

/// What may follow a role in the heading of a column of names, best first, in three kinds that do not mix.
pub(super) const NAME_WORDS: [&str; 3] = [
    "taxonomy name names species scientific latin taxon taxa sp item group label",
    "common vernacular",
    "code node id no nr",
];

/// What may follow a role in the heading of a column of stages, best first.
pub(super) const STAGE_HEADINGS: [&str; 2] =
    ["ageclass instar lifestage lifestagename sizeclass stage stagename stanza", "lifestageid stageid"];

/// Headings of a column that says which web a row belongs to, best first.
pub(super) const NETWORK_HEADINGS: [&str; 2] =
    ["foodweb foodwebname network networkname web webname", "foodwebid networkid webid"];

/// Headings that can mean nothing else.
pub(super) const WEIGHTS: &str = "amount connectionstrength dietfraction dietproportion flow flux fraction \
    interactionstrength link linkweight proportion strength value weight weights";
/// Words that mark a heading as one of amounts.
pub(super) const AMOUNTS: &str = "amount consumed count counts diet eaten eats flow flux fraction freq frequency \
    interaction interactions n observations observed occurrence occurrences pct percent percentage presence present \
    prop proportion share strength visits";
/// Words that mark it as telling where, when or how a link was found or is drawn.
pub(super) const CIRCUMSTANCES: &str = "altitude certainty citation color colour comment comments confidence curved \
    date day depth elevation evidence key lat latitude layer length level lon long longitude method methodology month \
    note notes order ph plot public quality ref reference remarks replicate row salinity sample season selected sex \
    site size source station study temp temperature time tl transect type unnamed version week width x y z";
/// A heading that ends so holds labels, whatever else it says.
pub(super) const LABELS: &str = "autoid code id ids suid uid year";

/// Headings of a column of types of interaction.
pub(super) const TYPE_HEADINGS: &str = "association edgetype interaction interactionkind interactiontype \
    interactiontypeid interactiontypename kind layer linktype predicate relation relationship relationtype type \
    typeofinteraction verb";

/// Each list ends with its verbs' numbers in the Relations Ontology, by which GloBI also goes.
pub(super) const EATS: &str = "acquiresnutrientsfrom ate browses browseson consume consumes eat eating eats \
    ectoparasitoid fedon feedingon feedon feedson feedsupon grazes grazeson hasfood hasprey hunts infects parasitises \
    parasitizes predates predateson preyedon preyingon preyon preyson preysupon scavenges scavengeson ro0002439 \
    ro0002444 ro0002470 ro0002556";
pub(super) const IS_EATEN: &str = "eatenby fedonby feduponby foodfor foodof huntedby infectedby preyfor preyof \
    providesnutrientsfor ro0002445 ro0002458 ro0002471 ro0002557";
pub(super) const PERHAPS_EATS: &str = "farms hashost kills kleptoparasiteof pollinates visits visitsflowersof \
    ro0002454 ro0002455 ro0002618 ro0002626 ro0008503";
pub(super) const PERHAPS_IS_EATEN: &str =
    "farmedby flowersvisitedby haskleptoparasite hostof killedby pollinatedby visitedby ro0002453 ro0002456 ro0002627";
/// These three are parts of words.
pub(super) const NOT_FEEDING: &str = "adjacent allelopath amensal commensal compet cooccur dispers eggs epiphyt \
    facilitat guestof inhabit interfer lives mutualis mycorrhiz neutral nonconsum nonfeeding nontrophic pollinat \
    refuge roost shelter symbio vector visit";
pub(super) const CONSUMERS: &str = "consum graz parasit pathogen predac predat scaveng vore vorous vory";
pub(super) const FEEDING: &str = "cannibal diet feed flow foodweb prey trophic";
/// These end the part of a phrase that gives its type.
pub(super) const PREPOSITIONS: &str = "among at by during from in of on upon via with";
