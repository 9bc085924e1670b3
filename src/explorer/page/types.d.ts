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

/** All that Undo brings back. */
interface Work {
  opened: Opened;
  layout: Layout;
  source: Source;
  values: Record<string, number>;
  edits: Edit[];
  starved: string;
  seed: number | null;
  keepsSelfLinks: boolean;
  searchesAll: boolean;
}

interface Scene {
  name: string;
  web: Web;
  values: Record<string, number>;
  origin: string[];
  keep_self_links: boolean;
}

interface View {
  baseline: Scene | null;
  overlay: boolean;
  curves: boolean;
  plain: boolean;
  point: number[];
  path: number[][] | null;
  chosen: string | null;
  showsImpact: boolean;
  showsMatrix: boolean;
  sort: string;
  /** The side of a cell of the matrix, in pixels; 0 to fit, and null for the least at which names can be read. */
  zoom: number | null;
}

interface Answer {
  coarse: boolean;
  name: string;
  size: string;
  time_unit: string | null;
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
  };
  point: {
    svg: string;
    verdict: string;
    class: string;
    largest_real_part: number;
    period: number | null;
    species: { name: string; share: number }[];
  };
  path: { svg: string; sentence: string; crossings: { t: number; period: number | null; stabilises: boolean }[] } | null;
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
