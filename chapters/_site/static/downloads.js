// See downloads.py.
function saveSource(name, text) {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
}

addEventListener("click", (event) => {
  const button = event.target.closest?.("a.btn-download-source-button");
  if (!button) return;
  if (location.protocol === "file:") {
    event.preventDefault();
    document.head.append(Object.assign(document.createElement("script"), { src: `${button.href}.js` }));
  } else {
    // Some hosts serve a notebook as text, which a browser would display.
    button.download = "";
  }
});
