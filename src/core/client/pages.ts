/** The items of every page of a listing. The first page is asked for with an empty token. */
export async function allPages<Page extends { nextPageToken: string }, Item>(
  fetchPage: (pageToken: string) => Promise<Page>,
  itemsOf: (page: Page) => Item[],
): Promise<Item[]> {
  const items: Item[][] = [];
  let token = '';
  do {
    const page = await fetchPage(token);
    items.push(itemsOf(page));
    token = page.nextPageToken;
  } while (token);
  return items.flat();
}
