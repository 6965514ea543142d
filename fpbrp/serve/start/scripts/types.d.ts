// What the server sends. `Choices` mirrors fpbrp/study/draft/choices.py, and `State` page_state.py.
export type Place = { longitude: number; latitude: number };

export type FileChoices = {
  path: string;
  sheet?: string;
  role?: string;
  preset?: string;
  header_row?: number | "none";
  encoding?: string;
  crs?: string;
  decimal?: string;
  on?: string;
  columns: Record<string, string>;
  units: Record<string, string>;
  words: { column: string; word: string; meaning: string }[];
  corrections: { row: number; column: string; value: string }[];
  moves: (Place & { row: number })[];
};

export type Choices = {
  title?: string;
  files: FileChoices[];
  fills: { column: string; by?: string; word: string; amount: string }[];
  outlets: Place[];
  species_column?: string;
  species_blank?: string;
  species_added: string[];
  species_left_out: string[];
  resident: string[];
  habitat_unit?: string;
  currency?: string;
  habitat_is?: string;
  unknown_links?: string;
  repeats?: string;
  snap_tolerance?: number;
  join_tolerance?: number;
  budgets?: string[];
};

export type Column = {
  name: string;
  base: string;
  species: string;
  header: string;
  guess: string | null;
  isFixed: boolean;
  units: string[];
  unit: string;
  unitGuess: string | null;
  words: { word: string; rows: number; meaning: string | null; guess: string | null }[];
};

export type Table = {
  name: string;
  role: string;
  error?: string;
  guesses?: Record<string, string>;
  about?: string;
  hasShapes?: boolean;
  isOptipass?: boolean;
  preset?: string;
  headerRow?: number | "none" | null;
  on?: string | null;
  headers: string[];
  rows: string[][];
  columns: Column[];
};

export type Problem = {
  isError: boolean;
  place: string;
  text: string;
  count: number;
  rows: { row: number; value: string | null; text: string }[];
  cell: { file: number; column: string } | null;
  controls: { kind: string; name: string; file: number }[];
};

export type State = {
  revision: string;
  choices: Choices;
  files: Table[];
  presets: string[];
  title: string;
  budgets: string;
  hasRiver: boolean;
  species: string[];
  speciesList: string | null;
  habitatUnits: string[];
  habitatUnit: string | null;
  currency: string | null;
  typeColumn: string | null;
  groups: { name: string; words: [string, number][] }[];
  problems: Problem[];
  changes: string[];
  summary: string | null;
  config: string | null;
  notes?: string[];
};

export type Barrier = {
  id: string;
  file: number;
  row: number;
  given: number[];
  snapped: number[] | null;
  below: string | null;
  state: "sound" | "doubtful" | "left out";
  why: string;
};

export type Lines = { lines: number[][]; leftOut: boolean[]; isWhole: boolean; hidden: number };

export type MapData = {
  river: Lines | null;
  isBuilt: boolean;
  suggested: (Place & { km: number; rank: number })[];
  outlets: Place[];
  barriers: Barrier[];
};

export type Element = {
  tag: string;
  props: Record<string, unknown>;
  children: (Element | string)[];
};
export type Child = Element | string | false | null | undefined | Child[];
