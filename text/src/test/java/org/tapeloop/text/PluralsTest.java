package org.tapeloop.text;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class PluralsTest {
    @Test
    void onlyOneIsSingular() {
        assertThat(Plurals.count(0, "frame")).isEqualTo("0 frames");
        assertThat(Plurals.count(1, "frame")).isEqualTo("1 frame");
        assertThat(Plurals.count(1001, "damaged object")).isEqualTo("1001 damaged objects");
    }
}
