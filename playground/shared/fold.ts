/** Text as a search compares it: "Écran" and "écran" are the same. */
export const fold = (text: string) => text.toLowerCase().normalize()
