--- Sends a request to one client, in any version of Neovim.
return function(client, buffer, method, parameters, handle)
  if vim.fn.has("nvim-0.11") == 1 then
    return client:request(method, parameters, handle, buffer)
  end
  return client.request(method, parameters, handle, buffer)
end
