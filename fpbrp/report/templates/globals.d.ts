// For tsc: what the older scripts, which it does not check, give to the others in the same page.
declare function byId(id: string): HTMLElement;
declare function newElement<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties?: Partial<HTMLElementTagNameMap[Tag]>,
): HTMLElementTagNameMap[Tag];
declare function setField(input: HTMLInputElement, value: string | number): void;
declare function shownValue(value: string): string;
declare function fold(text: string): string;
declare function figure(number: number): string;
declare function save(name: string, href: string): void;
declare function searchFor(query: string): (row: { searched: string }) => boolean;
declare function asCsv(rows: (string | number | null)[][]): Blob;
