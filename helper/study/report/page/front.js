// SPDX-License-Identifier: GPL-2.0-only
// The front that the head held for a flow, on the axes that it used.
'use strict';

/** @typedef {{column: string, name: string, unit: string, log?: boolean}} Objective */

/**
 * Across, upwards, and as the shade.
 * @type {Record<string, Objective[]>}
 */
const OBJECTIVES = {
    measured: [
        {column: 'delay_ms', name: 'Expected delay', unit: 'ms'},
        {column: 'energy_mj', name: 'Expected energy', unit: 'mJ'},
        {column: 'loss_chance', name: 'Retransmission probability', unit: ''},
    ],
    paper: [
        {column: 'loss_db', name: 'Path loss', unit: 'dB'},
        {column: 'ber', name: 'Bit error ratio', unit: '', log: true},
        {column: 'hops', name: 'Hops', unit: ''},
    ],
};
const PLOT = {width: 340, height: 230, left: 58, right: 326, top: 8, bottom: 190};

/**
 * @param {Objective} objective
 * @param {Route[]} routes
 * @returns {{share: (value: number) => number, ticks: number[]}} an axis with room for them all
 */
function axisFor({column, log}, routes) {
    const values = routes.map(route => route.costs[column]);
    const lowest = Math.min(...values);
    const decades = log && lowest > 0 && Math.max(...values) > 100 * lowest;
    /** @type {(value: number) => number} */
    const scaled = value => decades ? Math.log10(value) : value;
    const least = scaled(lowest);
    const most = scaled(Math.max(...values));
    const pad = 0.12 * (most - least) || 0.1 * Math.abs(most) || 1;
    const length = most - least + 2 * pad;
    const step = Math.max(roundStep(length, 5), decades ? 1 : 0);
    const ticks = [];
    for (let i = Math.ceil((least - pad) / step); i * step <= most + pad; ++i) {
        ticks.push(decades ? 10 ** (i * step) : i * step);
    }
    return {
        share: value => (scaled(value) - least + pad) / length,
        ticks: ticks.filter(tick => tick >= 0),
    };
}

/**
 * With power control, one path can be on a front several times. The head weighs a route again when
 * it chooses, so the choice's figures are not quite those on the front.
 * @param {Route[]} routes
 * @param {Route} chosen
 * @returns {Route | undefined} the one with its path that is nearest to it in energy
 */
function matchOf(routes, chosen) {
    /** @type {(route: Route) => number} */
    const gap = route => Math.abs(route.costs.energy_mj - chosen.costs.energy_mj);
    return routes.filter(route => route.nodes.join() === chosen.nodes.join())
        .sort((a, b) => gap(a) - gap(b))[0];
}

class FrontView {
    /**
     * @param {Element} panel has the elements of replay.html, which stay and so keep the focus
     * @param {() => void} onPointing called when the reader points at another route
     */
    constructor(panel, onPointing) {
        this.plot = part(panel, '.plot', HTMLElement);
        this.list = part(panel, '.routes', HTMLElement);
        this.note = part(panel, '.small', HTMLElement);
        this.onPointing = onPointing;
        /** @type {{route: Route, dot: Element, row: Element}[]} */
        this.entries = [];
        /** @type {Route | undefined} by a click, a touch or a key; it outlasts its front */
        this.picked = undefined;
        /** @type {Route | undefined} under the mouse */
        this.hovered = undefined;
        /** @type {unknown[]} */
        this.shown = [];
        this.list.addEventListener('keydown', event => this.onKey(event));
        this.plot.addEventListener('click', () => this.pick(undefined), {capture: true});
    }

    /** @returns {Route | undefined} the one that the plot, the list and the map all mark */
    pointed() {
        return this.hovered ||
            (this.picked && matchOf(this.entries.map(entry => entry.route), this.picked));
    }

    /** @param {Route | undefined} route */
    pick(route) {
        this.picked = route;
        this.hovered = undefined;
        this.onPointing();
        const entry = this.entries.find(one => one.route === route);
        if (entry) {
            this.scrollTo(entry.row);
        }
    }

    /** @param {Route | undefined} route */
    hover(route) {
        if (route !== this.hovered) {
            this.hovered = route;
            this.onPointing();
        }
    }

    /** @param {Element} row is brought into the list's view, without moving the page */
    scrollTo(row) {
        const [inner, outer] = [row, this.list].map(element => element.getBoundingClientRect());
        this.list.scrollTop += Math.min(inner.top - outer.top, 0) +
            Math.max(inner.bottom - outer.bottom, 0);
    }

    /** @param {KeyboardEvent} event */
    onKey(event) {
        const at = this.entries.findIndex(entry => entry.route === this.pointed());
        const last = this.entries.length - 1;
        const next = new Map([['ArrowDown', Math.min(at + 1, last)], ['Home', 0], ['End', last],
            ['ArrowUp', Math.max(at - 1, 0)], ['Escape', -1]]).get(event.key);
        if (next !== undefined) {
            event.preventDefault();
            this.pick(this.entries[next] && this.entries[next].route);
        }
    }

    /**
     * @param {RunRecord} record
     * @param {{front?: Decision, choice?: Decision}} decisions
     */
    draw(record, {front, choice}) {
        const wanted = [record, front, choice];
        if (wanted.some((item, i) => item !== this.shown[i])) {
            this.shown = wanted;
            this.drawFront(record, front, choice);
        }
        const pointed = this.pointed();
        for (const {route, dot, row} of this.entries) {
            dot.classList.toggle('hot', route === pointed);
            change(row, {'aria-selected': String(route === pointed)});
        }
    }

    /**
     * @param {RunRecord} record
     * @param {Decision | undefined} front
     * @param {Decision | undefined} choice
     */
    drawFront(record, front, choice) {
        this.entries = [];
        this.hovered = undefined;
        this.plot.textContent = '';
        this.list.textContent = '';
        if (!front || front.routes.length === 0) {
            this.note.textContent = record.decisions.length === 0
                ? `Under ${record.protocol} no head computed a front.`
                : 'At this moment no head holds a front for this flow.';
            return;
        }
        const chosen = choice && (matchOf(front.routes, choice.routes[0]) || choice.routes[0]);
        const earlier = chosen && !front.routes.includes(chosen);
        const routes = earlier ? [...front.routes, chosen] : [...front.routes];
        const objectives = OBJECTIVES[front.objectives];
        routes.sort((a, b) => a.costs[objectives[0].column] - b.costs[objectives[0].column]);
        this.drawRoutes(record, routes, chosen, objectives);
        const count = front.routes.length;
        const paths = new Set(front.routes.map(route => route.nodes.join())).size;
        this.note.textContent =
            `${count} route${count > 1 ? 's' : ''}, computed by ${record.names[front.head]} at ` +
            `${front.time_s.toFixed(2)} s. Darker means ` +
            `${objectives[2].column === 'hops' ? 'more hops' : 'a likelier retransmission'}. ` +
            (front.fallback ? 'The optimiser found no route, so these are each objective’s ' +
                'optimum. ' : '') +
            (paths < count ? 'A path can recur with other transmit powers. ' : '') +
            (earlier ? 'The ringed choice is kept from an earlier front. ' : '') +
            (chosen && !earlier ? 'The choice is ringed. ' : '') +
            'Point at a route, or pick one, to see it on the map.';
    }

    /**
     * @param {Objective[]} objectives
     * @param {Route[]} routes
     * @returns {{svg: Element, placeOf: (route: Route) => {cx: number, cy: number}}}
     */
    drawAxes(objectives, routes) {
        const {width, height, left, right, top, bottom} = PLOT;
        const svg = add(this.plot, 'svg', {viewBox: `0 0 ${width} ${height}`});
        const [across, up] = objectives.map(objective => axisFor(objective, routes));
        /** @type {(value: number) => number} */
        const x = value => left + (right - left) * across.share(value);
        /** @type {(value: number) => number} */
        const y = value => bottom - (bottom - top) * up.share(value);
        for (const tick of across.ticks) {
            add(svg, 'path', {class: 'grid', d: `M${x(tick)} ${top}V${bottom}`});
            add(svg, 'text', {x: x(tick), y: bottom + 15}, brief(tick, 6));
        }
        for (const tick of up.ticks) {
            add(svg, 'path', {class: 'grid', d: `M${left} ${y(tick)}H${right}`});
            add(svg, 'text', {class: 'level', x: left - 4, y: y(tick) + 4}, brief(tick, 6));
        }
        add(svg, 'path', {class: 'axes', d: `M${left} ${top}V${bottom}H${right}`});
        const [below, beside] = objectives.map(({name, unit}) => unit ? `${name} (${unit})` : name);
        add(svg, 'text', {class: 'title', x: (left + right) / 2, y: height - 6}, below);
        add(svg, 'text',
            {class: 'title', transform: `translate(11 ${(top + bottom) / 2}) rotate(-90)`}, beside);
        return {
            svg,
            placeOf: ({costs}) => ({
                cx: x(costs[objectives[0].column]),
                cy: y(costs[objectives[1].column]),
            }),
        };
    }

    /**
     * @param {RunRecord} record
     * @param {Route[]} routes
     * @param {Route | undefined} chosen
     * @param {Objective[]} objectives
     */
    drawRoutes(record, routes, chosen, objectives) {
        const {svg, placeOf} = this.drawAxes(objectives, routes);
        const shade = axisFor(objectives[2], routes);
        const r = routes.length > 15 ? 4 : 6;
        for (const route of routes) {
            const lightness = 85 - 70 * shade.share(route.costs[objectives[2].column]);
            const dot = add(svg, 'circle',
                {class: 'route', r, fill: `hsl(205, 80%, ${lightness}%)`, ...placeOf(route)});
            const row = add(this.list, 'div', {role: 'option'});
            row.classList.toggle('choice', route === chosen);
            add(row, 'span', {}, route.nodes.map(node => record.names[node]).join(' › '));
            add(row, 'small', {}, objectives.map(({column, name, unit}) => unit
                ? `${brief(route.costs[column], 4)} ${unit}`
                : `${name.toLowerCase()} ${brief(route.costs[column], 2)}`)
                .concat(route.added.map(([name, value]) => `${name} ${brief(value, 4)}`))
                .join(', '));
            this.entries.push({route, dot, row});
            for (const element of [dot, row]) {
                // Not on entering, which a list that scrolls under a resting mouse would cause.
                element.addEventListener('mousemove', () => this.hover(route));
                element.addEventListener('mouseleave', () => this.hover(undefined));
                element.addEventListener('click', () => this.pick(route));
            }
        }
        if (chosen) {
            for (const layer of ['ring-edge', 'ring']) {
                add(svg, 'circle', {class: layer, r: r + 3, ...placeOf(chosen)});
            }
        }
        const first = this.entries.find(entry => entry.route === (this.pointed() || chosen));
        if (first) {
            this.scrollTo(first.row);
        }
    }
}
