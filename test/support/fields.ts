export const TEXT = { type: "text" };
export const ID = { type: "id" };
export const MONEY = { type: "money" };
export const DATE = { type: "date" };

export const objectOf = (fields) => ({ type: "object", fields });
export const listOf = (item) => ({ type: "list", item });
export const rowsOf = (fields) => listOf(objectOf(fields));
