/** How far long work has come. `total` is left out where it is not known. */
export interface Progress {
  stage: string;
  done: number;
  total?: number;
}

export type OnProgress = (progress: Progress) => void;
