// SPDX-License-Identifier: GPL-2.0-only
// One protocol's map. Its coordinates are metres, with y turned over, since SVG's runs downwards.
'use strict';

/**
 * @typedef {{time: number, speed: number, flow: number, chosen: number[],
 *     pointed: number[], loss: number}} Moment the loss is an index in the record, or -1
 */

/** In seconds on the screen: the least that a hop takes, and how long a packet's fate is shown. */
const HOP_S = 0.1;
const FATE_S = 0.4;
/** In simulated seconds: how long the route of a flow's latest packet is shown. */
const ROUTE_S = 3;
/** In a larger network only the nodes of the flow, and the heads, have their names written. */
const MOST_NAMED_NODES = 30;
/** In pixels: how near to a loss a click on the strip picks it. */
const STRIP_REACH = 12;
/** In pixels: the bars below a node, for its charge and its time asleep. */
const GAUGE_WIDTH = 18;
/** A battery with less than this share is drawn as low. */
const LOW_CHARGE = 0.2;
const GAUGES = ['gauges', 'charge', 'low-charge', 'asleep'];
/** @type {Fate[]} */
const FATES = ['in-time', 'late', 'lost'];

/**
 * @param {Packet} packet
 * @param {Place[]} places
 * @param {Moment} moment
 * @returns {{place: Place, done: boolean} | undefined} nothing once it is gone
 */
function whereIs(packet, places, {time, speed}) {
    const hop = HOP_S * speed;
    let reached = packet.times[0];
    for (let i = 1; i < packet.nodes.length; ++i) {
        reached = Math.max(packet.times[i], reached + hop);
        if (time < reached) {
            const [a, b] = [places[packet.nodes[i - 1]], places[packet.nodes[i]]];
            const share = Math.max(0, 1 - (reached - time) / hop);
            const place = {x: a.x + share * (b.x - a.x), y: a.y + share * (b.y - a.y)};
            return {place, done: false};
        }
    }
    const place = places[packet.nodes[packet.nodes.length - 1]];
    return time < reached + FATE_S * speed ? {place, done: true} : undefined;
}

/**
 * @param {number} r
 * @returns {string} the path of a cross around the present point
 */
function crossOf(r) {
    return `m${-r} ${-r}l${2 * r} ${2 * r}m0 ${-2 * r}l${-2 * r} ${2 * r}`;
}

class MapView {
    /**
     * @param {Element} parent
     * @param {RunRecord} record
     * @param {{onLoss: (loss: number) => void, onTime: (time: number) => void}} listener
     */
    constructor(parent, record, listener) {
        this.record = record;
        const panel = add(parent, 'div', {class: 'map', style: `color: ${record.colour}`});
        this.panel = panel;
        const heading = add(panel, 'div', {class: 'heading'});
        add(heading, 'h4', {}, record.protocol);
        this.losses = new LossList(heading, record, listener.onLoss);

        const field = record.field();
        /** A long field lies on its side, to fit a screen. */
        this.turned = field.high - field.low > 2 * (field.right - field.left);
        const {left, right, low, high} = this.turned
            ? {left: field.low, right: field.high, low: -field.right, high: -field.left}
            : field;
        const span = Math.max(right - left, high - low, 10);
        const pad = (right - left > 2 * (high - low) ? 0.04 : 0.08) * span;
        this.height = Math.max(high - low + 2 * pad, span / 5);
        this.width = Math.max(right - left + 2 * pad, this.height);
        this.flat = this.width > 2 * this.height;
        this.centre = {x: (left + right) / 2, y: (low + high) / 2};
        this.svg = add(panel, 'svg', {
            class: 'field',
            role: 'img',
            'aria-label': `The network under ${record.protocol}`,
            style: `aspect-ratio: ${this.width / this.height}`,
        });
        this.bar = add(this.svg, 'path', {class: 'scale'});
        this.scale = add(this.svg, 'text', {class: 'scale-length', x: 4, y: 3});

        this.layers = Object.fromEntries(
            ['links', 'chosen', 'others', 'taken', 'pointed', 'picked-route', ...FATES, 'picked',
                ...GAUGES]
                .map(name => [name, add(this.svg, 'path', {class: name})]));
        this.dots = record.names.map(name => {
            const dot = add(this.svg, 'circle', {class: 'node'});
            add(dot, 'title', {}, name);
            return dot;
        });
        this.layers.packets = add(this.svg, 'path', {class: 'packets'});
        this.labels = record.names.map(name => add(this.svg, 'text', {class: 'name', y: -9}, name));
        /** How many metres a pixel is. */
        this.pixel = 1;
        /** By how much heights are drawn too large. */
        this.stretch = 1;

        this.cursor = this.addStrip(panel, listener);
        this.tally = add(panel, 'p', {class: 'tally'});
        this.story = add(panel, 'p', {class: 'story', role: 'status'});
        if (record.run.left_out !== '') {
            add(panel, 'p', {class: 'left-out'}, `The record is not whole. ${record.run.left_out}`);
        }
    }

    /**
     * Adds the packets' fates against the time of sending. A click goes to a loss, or to that time.
     * @param {Element} panel
     * @param {{onLoss: (loss: number) => void, onTime: (time: number) => void}} listener
     * @returns {Element} the line that marks the present
     */
    addStrip(panel, {onLoss, onTime}) {
        const STEPS = 100;
        const {packets, losses, from, until} = this.record;
        const counts = FATES.map(() => new Array(STEPS).fill(0));
        for (const packet of packets) {
            const step = Math.floor(STEPS * (packet.times[0] - from) / (until - from));
            ++counts[FATES.indexOf(packet.fate)][Math.min(step, STEPS - 1)];
        }
        const strip = add(panel, 'svg', {
            class: 'strip',
            viewBox: `0 0 ${STEPS} 1`,
            preserveAspectRatio: 'none',
        });
        add(strip, 'title', {}, 'The shares in time, late and lost, against the time of sending');
        const tops = new Array(STEPS).fill(1);
        FATES.forEach((fate, i) => add(strip, 'path', {
            class: fate,
            d: counts[i].map((count, step) => {
                const share = count && count / counts.reduce((sum, row) => sum + row[step], 0);
                tops[step] -= share;
                return count ? `M${step} ${tops[step]}h1v${share}h-1z` : '';
            }).join(''),
        }));
        strip.addEventListener('click', event => {
            const {left, width} = strip.getBoundingClientRect();
            const {x} = /** @type {MouseEvent} */ (event);
            const time = from + (until - from) * (x - left) / width;
            const gaps = losses.map(loss => Math.abs(loss.packet.times[0] - time));
            const least = Math.min(...gaps);
            if (least <= (until - from) * STRIP_REACH / width) {
                onLoss(gaps.indexOf(least));
            } else {
                onTime(time);
            }
        });
        return add(strip, 'path', {class: 'cursor'});
    }

    /** Marks and names have their sizes in pixels, so call it whenever the layout has changed. */
    measure() {
        const box = this.svg.getBoundingClientRect();
        const across = box.width || 500;
        const up = box.height || across * this.height / this.width;
        // In a small map, the field's own margin is too narrow for a node's name.
        const inner = across < 400 ? up - 16 : up;
        const pixel = Math.max(this.width / across, this.height / inner);
        // On a phone, a long field would be too low to tell its nodes apart.
        const room = inner * pixel / this.height;
        this.stretch = this.flat && room > 1.2 ? Math.floor(10 * room) / 10 : 1;
        this.pixel = pixel;
        const x = this.centre.x - across * pixel / 2;
        const y = -this.centre.y * this.stretch - up * pixel / 2;
        change(this.svg, {viewBox: `${x} ${y} ${across * pixel} ${up * pixel}`});
        const bar = roundStep(this.width, 10);
        const foot = {x: x + 8 * pixel, y: y + (up - 8) * pixel};
        change(this.bar, {d: `M${foot.x} ${foot.y}h${bar}`});
        change(this.scale, {transform: `translate(${foot.x + bar} ${foot.y}) scale(${pixel})`});
        this.scale.textContent = `${bar} m${this.turned ? '; y runs across' : ''}` +
            (this.stretch > 1 ? `; drawn ${this.stretch} times as high` : '');
    }

    /** @param {Moment} moment */
    draw(moment) {
        const {record, layers, pixel} = this;
        const {time} = moment;
        const places = record.names.map((_, node) => record.placeOf(node, time))
            .map(({x, y}) => this.turned ? {x: y, y: -x} : {x, y})
            .map(({x, y}) => ({x, y: y * this.stretch}));
        const points = places.map(({x, y}) => `${x.toFixed(2)} ${(-y).toFixed(2)}`);
        /** @type {(layer: string, routes: number[][]) => void} */
        const trace = (layer, routes) => layers[layer].setAttribute('d', routes
            .flatMap(route => route.map((node, i) => (i ? 'L' : 'M') + points[node])).join(''));

        const sent = record.packets.filter(packet => packet.times[0] <= time);
        const routes = this.latestRoutes(sent, time);
        layers.links.setAttribute('d', record.during('links', time)
            .map(link => `M${points[link.node]}L${points[link.other]}`).join(''));
        trace('others', routes.filter((_, flow) => flow !== moment.flow));
        trace('taken', [routes[moment.flow]]);
        trace('chosen', [moment.chosen]);
        trace('pointed', [moment.pointed]);
        this.drawPackets(sent, places, moment, pixel);
        const loss = record.losses[moment.loss];
        const lostOn = loss ? [...loss.packet.nodes].reverse() : [];
        const r = 13 * pixel;
        trace('picked-route', [lostOn]);
        layers.picked.setAttribute('d', loss ? `M${points[loss.node]}${crossOf(r)}` : '');
        this.losses.draw(moment.loss, time);
        setText(this.story, loss ? this.losses.describe(moment.loss) : '');
        const {source, destination} = record.flows[moment.flow];
        const radios = this.drawRadios(places, time);
        this.drawNodes(places, time, radios, [source, destination],
            [...lostOn, ...moment.pointed, ...routes[moment.flow], ...moment.chosen]);

        const share = (time - record.from) / (record.until - record.from) || 0;
        this.cursor.setAttribute('d', `M${100 * share} 0v1`);
        const [inTime, late, lost] = FATES.map(
            fate => sent.filter(packet => packet.fate === fate).length);
        const batteries = radios.filter(radio => !Number.isNaN(radio.charge));
        const empty = batteries.filter(radio => radio.dead).length;
        this.tally.textContent = `${sent.length} sent so far: ${inTime} within ` +
            `${record.run.deadline_ms} ms, ${late} late, ${lost} lost` +
            (batteries.length > 0 ? `. ${empty} of ${batteries.length} batteries empty` : '');
    }

    /**
     * Draws the bars below each node that is present and alive.
     * @param {Place[]} places
     * @param {number} time
     * @returns {Radio[]} of all nodes
     */
    drawRadios(places, time) {
        const {record, pixel} = this;
        const radios = places.map((_, node) => record.radioOf(node, time));
        const paths = Object.fromEntries(GAUGES.map(name => [name, '']));
        for (const {node} of record.during('presence', time)) {
            const {charge, asleep, dead} = radios[node];
            const {x, y} = places[node];
            /** @type {(below: number, share: number) => string} */
            const bar = (below, share) => dead || !(share > 0) ? '' :
                `M${x - GAUGE_WIDTH * pixel / 2} ${below * pixel - y}` +
                `h${share * GAUGE_WIDTH * pixel}`;
            paths.gauges += bar(10, Number.isNaN(charge) ? 0 : 1);
            paths[charge < LOW_CHARGE ? 'low-charge' : 'charge'] += bar(10, charge);
            paths.asleep += bar(14, asleep);
        }
        GAUGES.forEach(name => change(this.layers[name], {d: paths[name]}));
        return radios;
    }

    /**
     * @param {Packet[]} sent
     * @param {number} time
     * @returns {number[][]} for each flow, the route of the packet that has last come to its end
     */
    latestRoutes(sent, time) {
        /** @type {number[][]} */
        const routes = this.record.flows.map(() => []);
        const ends = routes.map(() => time - ROUTE_S);
        for (const {flow, nodes, times} of sent) {
            const end = times[times.length - 1];
            if (end <= time && end >= ends[flow]) {
                ends[flow] = end;
                routes[flow] = nodes;
            }
        }
        return routes;
    }

    /**
     * @param {Packet[]} sent
     * @param {Place[]} places
     * @param {Moment} moment
     * @param {number} pixel in metres
     */
    drawPackets(sent, places, moment, pixel) {
        const r = 9 * pixel;
        /** @type {Record<string, string>} */
        const shapes = {
            packets: 'h0',
            'in-time': `m${-r} 0a${r} ${r} 0 0 0 ${2 * r} 0a${r} ${r} 0 0 0 ${-2 * r} 0`,
            late: `m0 ${-1.3 * r}l${1.2 * r} ${2.1 * r}h${-2.4 * r}z`,
            lost: crossOf(r),
        };
        for (const [layer, shape] of Object.entries(shapes)) {
            /** @type {Set<string>} */
            const marks = new Set();
            for (const packet of sent) {
                const found = (layer === 'packets' || layer === packet.fate) &&
                    whereIs(packet, places, moment);
                if (found && found.done === (layer !== 'packets')) {
                    const {x, y} = found.place;
                    marks.add(`M${x.toFixed(2)} ${(-y).toFixed(2)}${shape}`);
                }
            }
            this.layers[layer].setAttribute('d', [...marks].join(''));
        }
    }

    /**
     * @param {Place[]} places
     * @param {number} time
     * @param {Radio[]} radios
     * @param {number[]} ends of the flow
     * @param {number[]} relays whose names matter most after those
     */
    drawNodes(places, time, radios, ends, relays) {
        const {record, pixel} = this;
        const present = new Set(record.during('presence', time).map(spell => spell.node));
        const heads = record.during('heads', time).map(spell => spell.node);
        const few = places.length <= MOST_NAMED_NODES;
        /** @type {Place[]} Of two names that would cover each other, the more important stays. */
        const named = [];
        for (const node of [...ends, ...heads, ...relays, ...(few ? present : [])]) {
            const {x, y} = places[node];
            const width = 7 * pixel * (record.names[node].length + 1);
            if (named.every(to => Math.abs(to.x - x) > width || Math.abs(to.y - y) > 11 * pixel)) {
                named.push(places[node]);
            }
        }
        places.forEach(({x, y}, node) => {
            const role = heads.includes(node) ? 'head' : ends.includes(node) ? 'end' : 'relay';
            const {charge, asleep, dead} = radios[node];
            const states = dead ? ['battery empty'] : [
                ...Number.isNaN(charge) ? [] : [`${Math.round(100 * charge)}% charge`],
                ...asleep > 0 ? [`asleep ${Math.round(100 * asleep)}% of the time`] : []];
            setText(this.dots[node].children[0], [record.names[node], ...states].join(', '));
            change(this.dots[node], {
                class: `node ${dead ? 'dead' : role}`,
                cx: x,
                cy: -y,
                r: present.has(node) ? pixel * (role !== 'relay' ? 6 : few ? 4 : 2.5) : 0,
            });
            change(this.labels[node], present.has(node) && named.includes(places[node]) ? {
                display: 'inline',
                transform: `translate(${x} ${-y}) scale(${pixel})`,
            } : {display: 'none'});
        });
    }
}
