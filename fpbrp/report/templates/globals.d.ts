// For tsc: what the older scripts, which it does not check, give to the others in the same page.
declare function byId(id: string): HTMLElement;
declare function newElement<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties?: Partial<HTMLElementTagNameMap[Tag]>,
): HTMLElementTagNameMap[Tag];
declare function fold(text: string): string;
