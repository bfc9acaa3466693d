// A single-page app with its own router, a route that loads on demand, and data in the browser.
import { render } from "preact";
import { LocationProvider, lazy, Route, Router } from "preact-iso";

const Note = lazy(() => import("./note.jsx"));
const Home = () => <a href="/notes/first">The first note</a>;

render(
  <LocationProvider>
    <Router>
      <Route path="/" component={Home} />
      <Route path="/notes/:name" component={Note} />
    </Router>
  </LocationProvider>,
  document.body,
);
