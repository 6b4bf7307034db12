// Shows the copy buttons. Without script, a click on a path selects all of it.
"use strict";

const buttons = document.querySelectorAll(".path button");
for (const button of buttons) {
  const code = button.parentElement.querySelector("code");
  button.hidden = false;
  button.addEventListener("click", async () => {
    let copied = true;
    try {
      await navigator.clipboard.writeText(code.textContent);
    } catch {
      // Browsers keep the clipboard API from pages that are served in plain text.
      getSelection().selectAllChildren(code);
      copied = document.execCommand("copy");
    }
    for (const other of buttons) other.textContent = "Copy";
    button.textContent = copied ? "Copied" : "Ctrl+C";
  });
}
