package org.tapeloop.adapter.port;

import org.tapeloop.fc.els.ElsCommand;
import org.tapeloop.fc.exchange.Reply;

/** What came of a driver's request to log in, to check a login or to log out. */
public sealed interface LoginResult {
    /** It succeeded. After a process login, these are the port's FCP service parameters. */
    record Done(int serviceParameters) implements LoginResult {}

    /** The handle belongs to the port at another address. */
    record HandleUsed(int portId) implements LoginResult {}

    /** The address is logged in under another handle. */
    record AddressUsed(int handle) implements LoginResult {}

    record NotLoggedIn() implements LoginResult {}

    /** The request was for one of a fabric's servers, and there is no fabric. */
    record NoFabric() implements LoginResult {}

    /** The link service was rejected, or got no usable answer. */
    record Failed(ElsCommand command, Reply reply) implements LoginResult {}
}
