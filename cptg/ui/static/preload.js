// Loads the page's scripts while the server is still planning the first tour.

import "./later.js";
import "./player.js";
import "./trips.js";

export default () => {};
