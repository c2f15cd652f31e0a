/** As in package.json. Side files are trusted only by the version that wrote them. */
export const version = '0.1.0';
