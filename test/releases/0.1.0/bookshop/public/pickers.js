// Without this, Enter in a picker's search box would save the form rather than search.
document.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || !event.target.matches(".picker-search input")) return;
  event.preventDefault();
  event.target.nextElementSibling.click();
});
