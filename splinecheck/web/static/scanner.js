// A scanner presses the keys of the US layout, so under the Russian one DEMO-1 arrives as ВУЬЩ-1, and a gauge's
// 125.990 as 125ю990. What is typed faster than a hand can type is put back as it was meant.
const KEY_MS = 35;
const PAUSE_MS = 120;
const RUSSIAN = "йцукенгшщзхъфывапролджэячсмитьбюёЙЦУКЕНГШЩЗХЪФЫВАПРОЛДЖЭЯЧСМИТЬБЮЁ№";
const US = "qwertyuiop[]asdfghjkl;'zxcvbnm,.`QWERTYUIOP{}ASDFGHJKL:\"ZXCVBNM<>~#";
const SIGNS = { "Slash.": "/", "Slash,": "?", "Digit4;": "$", "Digit6:": "^", "Digit7?": "&", 'Digit2"': "@" };
let burst = [];

const meant = ({ key, code }) => US[RUSSIAN.indexOf(key)] ?? SIGNS[code + key] ?? key;

function mend(field) {
  const typed = burst.map((event) => event.key).join("");
  const isFast = burst.length > 2 && burst.at(-1).timeStamp - burst[0].timeStamp < KEY_MS * (burst.length - 1);
  if (isFast && field.type === "text" && field.value.endsWith(typed)) {
    field.value = field.value.slice(0, -typed.length) + burst.map(meant).join("");
  }
}

// It captures, so that it is done before any form or the bench reads the field.
addEventListener("keydown", (event) => {
  if (event.key === "Enter" || event.key === "Tab") {
    mend(event.target);
    burst = [];
  } else if (event.key?.length === 1 && !event.repeat) {
    if (event.timeStamp - burst.at(-1)?.timeStamp > PAUSE_MS) burst = [];
    burst.push(event);
  }
}, true);
