/** Output that several commands share: the log, the progress line, and files that appear only when they are whole. */
@NullMarked
package org.tapeloop.tools.output;

import org.jspecify.annotations.NullMarked;
