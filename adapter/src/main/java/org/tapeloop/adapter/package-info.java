/** A Fibre Channel adapter for virtual machines, put together from its socket, its chip and its link. */
@NullMarked
package org.tapeloop.adapter;

import org.jspecify.annotations.NullMarked;
