/** The TCP socket of an iSCSI portal. */
@NullMarked
package org.tapeloop.transport.iscsi;

import org.jspecify.annotations.NullMarked;
