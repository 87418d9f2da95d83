// SPDX-License-Identifier: GPL-2.0-only
// Small helpers for the page's elements. Text only ever goes in as text, never as markup.
'use strict';

/**
 * Sets those attributes that differ, since each one that is set costs the browser a new style.
 * @param {Element} element
 * @param {Record<string, string | number>} attributes
 */
function change(element, attributes) {
    for (const [name, value] of Object.entries(attributes)) {
        if (element.getAttribute(name) !== String(value)) {
            element.setAttribute(name, String(value));
        }
    }
}

/**
 * Sets a text only if it differs, since a screen reader would read it again.
 * @param {Element} element
 * @param {string} text
 */
function setText(element, text) {
    if (element.textContent !== text) {
        element.textContent = text;
    }
}

/**
 * Appends an element, which is one of SVG if it is, or stands in, an <svg>.
 * @param {Element} parent
 * @param {string} tag
 * @param {Record<string, string | number>} [attributes]
 * @param {string} [text]
 * @returns {Element}
 */
function add(parent, tag, attributes = {}, text = '') {
    const element = tag === 'svg' || parent instanceof SVGElement
        ? document.createElementNS('http://www.w3.org/2000/svg', tag)
        : document.createElement(tag);
    change(element, attributes);
    element.textContent = text;
    return parent.appendChild(element);
}

/**
 * @template {Element} T
 * @param {Element} root
 * @param {string} selector
 * @param {new () => T} type
 * @returns {T}
 */
function part(root, selector, type) {
    const element = root.querySelector(selector);
    if (!(element instanceof type)) {
        throw new Error(`the page has no ${selector}`);
    }
    return element;
}

/**
 * @param {number} length
 * @param {number} steps
 * @returns {number} 1, 2 or 5 times a power of ten, so that at most so many steps make the length
 */
function roundStep(length, steps) {
    const unit = 10 ** Math.floor(Math.log10(length / steps));
    return unit * ([1, 2, 5].find(factor => factor * unit * steps >= length) || 10);
}

/**
 * @param {number} value
 * @param {number} [digits] significant ones
 * @returns {string}
 */
function brief(value, digits = 3) {
    const rounded = Number(value.toPrecision(digits));
    return rounded !== 0 && Math.abs(rounded) < 1e-3 ? rounded.toExponential() : String(rounded);
}
