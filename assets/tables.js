// The browser's half of dashboard/components/tables.py.

window.dashAgGridComponentFunctions = {
  Cell({ data, column }) {
    const { value, shown, href } = data[column];
    if (href) return React.createElement("a", { href }, shown);
    return React.createElement("span", { className: value === null ? "missing" : null }, shown);
  },
};

// Enter follows the link in the focused cell of a grid.
document.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && event.target.matches(".ag-cell")) event.target.querySelector("a")?.click();
});

document.addEventListener("click", (event) => {
  const button = event.target.closest("button[data-csv]");
  if (!button) return;
  // The byte-order mark tells Excel that the text is UTF-8.
  const file = new Blob(["\ufeff", button.dataset.csv], { type: "text/csv" });
  const link = Object.assign(document.createElement("a"), {
    href: URL.createObjectURL(file),
    download: button.dataset.name,
  });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
});
