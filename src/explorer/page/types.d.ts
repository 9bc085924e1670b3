// What the server sends, and what the page keeps. Only the type checker reads this file.

type Link = [prey: string, predator: string];
type Edit = { add_link?: Link; remove_link?: Link; remove_species?: string };
type ReadOptions = Record<string, string | boolean | string[]>;

interface Web {
  species: { name: string; mass?: number }[];
  links: { prey: string; predator: string }[];
  flows?: string;
  mass_unit?: string;
}

/** An option, as the server lists it. */
interface Listed {
  key: string;
  kind: "switch" | "web" | "table" | "path" | "axis" | "settings" | "names" | "list" | "value";
  choices: string[];
  help: string;
  is_for_reading: boolean;
}

/** A note or an error, with the options that it offers. */
interface Advice {
  text: string;
  risk: "doubt" | "rule" | "routine";
  options: { key: string; value: string | null }[];
}

interface Opened {
  name: string;
  web: Web;
  generator: string | null;
  notes: string[];
  advice: Advice[];
  origin: string[];
  read: ReadOptions;
}

interface Layout {
  levels: number[];
  label: string;
  places: number[];
}

/** Where a web can be read again from: files that were dropped, the file of the command line, or nowhere. */
type Source = File[] | "start" | null;

/** What the user has done to one web. It waits on the shelf while another is open. */
interface OfWeb {
  values: Record<string, number>;
  edits: Edit[];
  starved: string;
  keepsSelfLinks: boolean;
  searchesAll: boolean;
  alwaysDraws: boolean;
}

/** All that Undo brings back. */
interface Work extends OfWeb {
  opened: Opened;
  layout: Layout;
  source: Source;
  /** Among dropped files, the one that the user called the web. */
  chosenFile: string | null;
  seed: number | null;
  shelf: Record<string, OfWeb & { isFlipped: boolean }>;
  baseline: Scene | null;
  overlay: boolean;
  curves: boolean;
  point: number[];
  path: number[][] | null;
  enriches: boolean;
}

interface Scene {
  name: string;
  web: Web;
  values: Record<string, number>;
  origin: string[];
  keep_self_links: boolean;
  edits?: Edit[];
  starved?: string;
}

interface View {
  plain: boolean;
  chosen: string | null;
  showsImpact: boolean;
  showsMatrix: boolean;
  sort: string;
  /** The side of a cell of the matrix, in pixels; 0 to fit, and null for the least at which names can be read. */
  zoom: number | null;
}

/** One tab's record in the browser's storage. */
interface Kept {
  format: number;
  key: string;
  time: number;
  fingerprint: string;
  work: Work;
  view: View;
  history: { past: Work[]; future: Work[] };
}

interface Flips {
  gained: number;
  lost: number;
  points: number;
}

interface Finding {
  is_compared: boolean;
  mechanism: string | null;
  holding: string | null;
}

interface Enrichment {
  summary: string;
  stop: string | null;
  equations: string;
  svg: string;
}

interface Answer {
  coarse: boolean;
  name: string;
  size: string;
  time_unit: string | null;
  levels: Record<string, number>;
  baseline_name: string | null;
  starved: string[];
  overdrawn: string[];
  collapse: string | null;
  advice: Advice[];
  profile: {
    svg: string;
    frame: number[];
    P: number;
    points: number;
    explanation_advice: Advice | null;
    remedy: { parameter: string; value: number } | null;
    inference_advice: Advice | null;
    baseline: number | null;
    gained: number | null;
    lost: number | null;
    drawn_flips: Flips | null;
    drawn_M: number;
  };
  point: {
    svg: string;
    verdict: string;
    class: string;
    largest_real_part: number;
    period: number | null;
    species: { name: string; share: number }[];
    can_enrich: boolean;
  };
  path: { svg: string; sentence: string; crossings: { t: number; period: number | null; stabilises: boolean }[]; places: number[][] } | null;
}

interface Volumes {
  volume: Volume;
  change: Volume | null;
}

interface Volume {
  share: number;
  error: number;
  text: string;
}

interface Impact {
  points: number;
  effects: { name: string; impact: number; is_certain: boolean }[];
}
