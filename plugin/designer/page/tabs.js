import { byId } from "./basics.js";

// One view is open at a time. Arrow keys go from tab to tab.
export class Tabs {
  tabs = [...byId("tabs").children];

  constructor(onOpen) {
    this.onOpen = onOpen;
    for (const [index, tab] of this.tabs.entries()) {
      tab.onclick = () => this.open(tab.getAttribute("aria-controls"));
      tab.onkeydown = ({ key }) => {
        const step = { ArrowLeft: -1, ArrowRight: 1 }[key], next = step && this.tabs.at((index + step) % this.tabs.length);
        if (!next) return;
        next.focus();
        next.click();
      };
    }
  }

  open(name) {
    for (const tab of this.tabs) {
      const own = tab.getAttribute("aria-controls");
      Object.assign(tab, { ariaSelected: String(own === name), tabIndex: own === name ? 0 : -1 });
      byId(own).hidden = own !== name;
    }
    this.onOpen();
  }
}
