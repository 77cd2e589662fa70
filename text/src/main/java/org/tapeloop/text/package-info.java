/** What users type and read: sizes, times, choices, plurals, YAML with line numbers, and the causes of failures. */
@NullMarked
package org.tapeloop.text;

import org.jspecify.annotations.NullMarked;
