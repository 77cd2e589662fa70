package org.tapeloop.adapter.port;

/** What the port tells the driver unasked. */
public interface PortEvents {
    /** The loop is initializing, or is to be searched again as if it had. */
    void onLip();

    /** The link is to an F_Port, and the port is logging in to it. */
    void onPointToPoint();

    /** The link has come up, for the first time or after {@link #onLinkDown}. */
    void onLinkUp();

    void onLinkDown();

    /** The port has its address, and has logged in to its private loop or to the fabric. */
    void onReady();

    /** A login has ended that the driver did not ask to end. */
    void onLoggedOut(int handle);

    /** One page of an RSCN. */
    void onStateChange(int page);
}
