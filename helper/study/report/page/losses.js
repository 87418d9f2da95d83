// SPDX-License-Identifier: GPL-2.0-only
// The list of one protocol's lost packets, and what is said about the one that is shown.
'use strict';

/**
 * By the names that runs.csv has after "lost_".
 * @type {Record<string, string>}
 */
const CAUSES = {
    no_route: 'routing had no route for it',
    routing_queue: 'the routing queue dropped it',
    loop: 'its TTL ran out',
    arp: 'the next hop did not answer ARP',
    mac_retries: 'no attempt to send it was acknowledged',
    mac_queue: 'a queue below IP dropped it',
    node_down: 'an interface or a radio was down, or the battery empty',
    in_flight: 'it was still under way at the end, or vanished without a trace',
};

class LossList {
    /**
     * @param {Element} parent
     * @param {RunRecord} record
     * @param {(loss: number) => void} onChoice called with its index in the record, or with -1
     */
    constructor(parent, record, onChoice) {
        this.record = record;
        const {losses, names, protocol} = record;
        /** Of the loss that is shown, or -1. */
        this.index = -1;
        /** The indices of the losses before and after what is shown. */
        this.neighbours = [-1, -1];
        this.buttons = ['Previous', 'Next'].map((word, i) => {
            const button = add(parent, 'button', {
                type: 'button',
                class: word.toLowerCase(),
                title: `${word} lost packet`,
                'aria-label': `${word} lost packet under ${protocol}`,
            }, '‹›'[i]);
            button.addEventListener('click', () => {
                if (losses[this.neighbours[i]]) {
                    onChoice(this.neighbours[i]);
                }
            });
            return button;
        });
        add(parent, 'select',
            {class: 'losses', autocomplete: 'off', 'aria-label': `Lost under ${protocol}`});
        this.list = part(parent, '.losses', HTMLSelectElement);
        add(this.list, 'option', {}, `${losses.length} lost`);
        for (const {packet, time, node} of losses) {
            add(this.list, 'option', {},
                `${time.toFixed(2)} s, at ${names[node]}: ${CAUSES[packet.cause]}`);
        }
        this.list.addEventListener('change', () => onChoice(this.list.selectedIndex - 1));
    }

    /**
     * @param {number} index of the loss that is shown, or -1
     * @param {number} time
     */
    draw(index, time) {
        const {losses} = this.record;
        const before = losses.filter(loss => loss.time <= time).length;
        this.neighbours = index >= 0 ? [index - 1, index + 1] : [before - 1, before];
        // A disabled button would lose the focus.
        this.buttons.forEach(
            (button, i) => change(button, {'aria-disabled': String(!losses[this.neighbours[i]])}));
        if (this.index !== index) {
            this.index = index;
            this.list.selectedIndex = index + 1;
        }
    }

    /**
     * @param {number} index
     * @returns {string} that loss's packet, place and cause
     */
    describe(index) {
        const {losses, flows, names} = this.record;
        const {packet, time, node} = losses[index];
        const {source, destination} = flows[packet.flow];
        const {x, y} = this.record.placeOf(node, time);
        return `Lost packet ${index + 1} of ${losses.length}, from ${names[source]} to ` +
            `${names[destination]}. Last seen at node ${names[node]} (${Math.round(x)} m, ` +
            `${Math.round(y)} m): ${CAUSES[packet.cause]}.`;
    }
}
