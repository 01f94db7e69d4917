// What other scripts of a page define.

/** A section, an anchor or an entry of the API, from search_index.py. */
interface Place {
  url: string;
  chapter: string;
  title: string;
  name: string;
  texts: string[];
}
declare const PLACES: Place[];

/** An equation by its anchor, from previews.py. */
declare const EQUATIONS: Record<string, { title: string; latex: string } | undefined>;

/** From Sphinx's language_data.js. */
declare class Stemmer {
  stemWord(word: string): string;
}

interface Window {
  MathJax?: {
    startup?: { promise?: Promise<void> };
    typesetPromise?: (elements: Element[]) => Promise<void>;
    typesetClear?: (elements: Element[]) => void;
  };
}
