import "./styles/base.css";
import "./styles/parts.css";
import "./styles/scores.css";
import "./styles/documents.css";
import { render } from "preact";
import { App } from "./app/app.tsx";

render(<App />, document.body.appendChild(document.createElement("div")));
