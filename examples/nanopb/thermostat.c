/* The firmware, with stdin and stdout for a serial line. It answers each delimited Command with its State. */
#include <pb_decode.h>
#include <pb_encode.h>
#include <stdio.h>
#include <string.h>

#include "thermostat.pb.h"

static bool receive(pb_istream_t *stream, pb_byte_t *bytes, size_t count) {
  (void)stream;
  return fread(bytes, 1, count, stdin) == count;
}

static void apply(thermostat_State *state, const thermostat_Command *command) {
  if (command->room[0] != '\0') strcpy(state->room, command->room);
  if (!command->has_target) return;
  if (state->history_count == pb_arraysize(thermostat_State, history)) {
    memmove(state->history, state->history + 1, --state->history_count * sizeof state->history[0]);
  }
  state->target = state->history[state->history_count++] = command->target;
}

int main(void) {
  thermostat_State state = thermostat_State_init_zero;
  thermostat_Command command;
  pb_istream_t in = {.callback = receive, .bytes_left = SIZE_MAX};
  while (ungetc(getchar(), stdin) != EOF) {
    if (!pb_decode_ex(&in, thermostat_Command_fields, &command, PB_DECODE_DELIMITED)) return 1;
    apply(&state, &command);

    pb_byte_t frame[1 + thermostat_State_size];
    pb_ostream_t out = pb_ostream_from_buffer(frame, sizeof frame);
    if (!pb_encode_ex(&out, thermostat_State_fields, &state, PB_ENCODE_DELIMITED)) return 2;
    fwrite(frame, 1, out.bytes_written, stdout);
    fflush(stdout);
  }
  return 0;
}
