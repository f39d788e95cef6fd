{-# LANGUAGE CPP #-}
-- The race and its primitives are all in the included file.
-- expect anywhere: lost-update
module Turnstile (admit) where

#include "admit.h"
