// What a page needs when it is shown inside a display.
/* exported installFramed */

function installFramed() {}
