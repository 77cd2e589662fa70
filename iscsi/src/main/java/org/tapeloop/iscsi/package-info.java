/**
 * An iSCSI target by RFC 7143, with one connection to a session and error recovery level 0. A {@link
 * org.tapeloop.iscsi.Portal} is given the bytes of each connection and a scheduler, and does no I/O itself.
 */
@NullMarked
package org.tapeloop.iscsi;

import org.jspecify.annotations.NullMarked;
