package org.tapeloop.transport;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EndpointTest {
    @ParameterizedTest
    @CsvSource({
        "127.0.0.1:3300, Listen, 127.0.0.1:3300",
        ":3300, Listen, 127.0.0.1:3300",
        "3300, Listen, 127.0.0.1:3300",
        "[::1]:1, Listen, [0:0:0:0:0:0:0:1]:1",
        "unix:a/b.sock, Listen, unix:a/b.sock",
        "connect:127.0.0.1:9, Connect, connect:127.0.0.1:9",
        "eth0.100, Interface, eth0.100"
    })
    void endpoints(String text, String kind, String shown) {
        assertThat(Endpoint.parse(text).getClass().getSimpleName()).isEqualTo(kind);
        assertThat(Endpoint.parse(text)).hasToString(shown);
    }
}
